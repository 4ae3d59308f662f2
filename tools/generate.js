// Writes everything that comes from api-spec/, as last built. With --check it writes nothing, and fails if anything is stale or
// breaks the lock. With --accept-breaking the lock takes a breaking change.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { engineSpec } from "../dist/src/engine/spec.js";
import { breakingChanges } from "../dist/src/generate/breaking.js";
import { hostTypes } from "../dist/src/generate/host-types.js";
import { lockText } from "../dist/src/generate/lock.js";
import { markdown } from "../dist/src/generate/markdown.js";
import { SpecError } from "../dist/src/spec/errors.js";
import { nativeSpec } from "../dist/src/spec/grown-structs.js";
import { readLock } from "../dist/src/spec/lock.js";

process.chdir(join(import.meta.dirname, ".."));

const LOCK = "api-spec/slots.lock";
const read = (file) => (existsSync(file) ? readFileSync(file, "utf8") : undefined);
const fail = (message) => {
  console.error(message);
  process.exitCode = 1;
};

try {
  const spec = engineSpec();
  const native = nativeSpec(spec);
  const lock = read(LOCK) && readLock({ file: LOCK, text: read(LOCK) });
  const broken = lock && !process.argv.includes("--accept-breaking") ? breakingChanges(native, lock) : [];
  for (const { message } of broken) fail(`Breaking change: ${message} (--accept-breaking takes it)`);
  const outputs = {
    [LOCK]: lockText(native, lock, new Set(broken.map(({ key }) => key))),
    "src/engine/generated/api.ts": hostTypes(spec, { callback: "../../host/callback.js", data: "../../host/data.js" }),
    "docs/api.md": markdown(spec, "engine"),
  };
  for (const [file, text] of Object.entries(outputs)) {
    if (read(file) === text) continue;
    if (process.argv.includes("--check")) fail(`${file} is stale: run npm run generate.`);
    else {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text);
    }
  }
} catch (error) {
  if (!(error instanceof SpecError)) throw error;
  fail(error.message);
}
