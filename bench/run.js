// npm run bench [-- SECTION...] [--lang lua|python|javascript]
// Each section runs in a process of its own, so that none warms or pollutes another.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";

const SECTIONS =
  "calls events compute sprites sound text tilemaps start python-library typescript reload rewind debug debug-command fresh-test test-runners scale many-scripts soak spec-scale native others".split(
    " ",
  );

/** With its guard regions, a process runs out of addresses at about 10,000 scripts. */
const FLAGS = { "many-scripts": ["--disable-wasm-trap-handler", "--max-old-space-size=4096"] };

const { values, positionals } = parseArgs({ options: { lang: { type: "string" } }, allowPositionals: true });
const unknown = positionals.find((name) => !SECTIONS.includes(name));
if (unknown) {
  console.error(`There is no section "${unknown}". There are: ${SECTIONS.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model.trim()}. Each figure is a median.`);
for (const section of positionals.length > 0 ? positionals : SECTIONS) {
  const { status } = spawnSync(
    process.execPath,
    ["--expose-gc", ...(FLAGS[section] ?? []), join(import.meta.dirname, `${section}.js`)],
    {
      stdio: "inherit",
      env: { ...process.env, BENCH_LANG: values.lang ?? "" },
    },
  );
  if (status !== 0) process.exitCode = 1;
}
