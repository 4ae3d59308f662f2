// A call from a script into a native plugin, beside the same call into the host, and a plugin's call back.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createHost, defineApi } from "trestle-engine";
import { TARGETS } from "../dist/src/generate/targets.js";
import { parseSpec } from "../dist/src/spec/parse.js";
import { LANGUAGES, onError, race, scriptsFolder, scriptText, skip, table } from "./measure.js";

const FUNCTIONS = "fn add(a: f64, b: f64, c: f64, d: f64) -> f64; fn length(text: string) -> u32;";
const HOSTED = `interface hosted { ${FUNCTIONS} }`;
const NATIVE = `interface native { ${FUNCTIONS} fn call_host(turns: u32) -> f64; }`;
const LIBRARY = `native${{ darwin: ".dylib", win32: ".dll" }[process.platform] ?? ".so"}`;

/** `undefined` if there is no C compiler. */
async function buildPlugin() {
  const folder = mkdtempSync(join(tmpdir(), "trestle-bench-"));
  try {
    for (const [name, text] of Object.entries({ hosted: HOSTED, native: NATIVE })) {
      const files = await TARGETS.c.generate({ spec: parseSpec(text), name });
      for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);
    }
    execFileSync("cc", ["-O2", "-shared", "-fPIC", "-I.", join(scriptsFolder, "native.c"), "-o", LIBRARY], {
      cwd: folder,
    });
    return readFileSync(join(folder, LIBRARY));
  } catch (error) {
    if (error.code !== "ENOENT") throw error;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function measure(library, { name, ending }) {
  const hosted = defineApi(HOSTED, { hosted: { add: (a, b, c, d) => a + b + c + d, length: (text) => text.length } });
  const script = `native_calls${ending}`;
  const files = { [LIBRARY]: library, [script]: scriptText(script) };
  const host = await createHost({ files, apis: [hosted], limits: { timeMs: Infinity }, onError });
  await host.loadPlugin(LIBRARY);
  await host.load(script);
  const contender = (service, api, each) => (turns) => {
    const sum = host.call(service, { api, turns });
    if (sum !== each * turns) throw new Error(`${name}: ${service} on ${api} gave ${sum}`);
  };
  const times = await race({
    numbers: contender("numbers", "native", 10),
    hostedNumbers: contender("numbers", "hosted", 10),
    string: contender("string", "native", 12),
    hostedString: contender("string", "hosted", 12),
    back: contender("back", "native", 10),
  });
  host.dispose();
  return [name, ...Object.values(times)];
}

const library = await buildPlugin();
if (!library) skip("calls into a native plugin", "there is no cc");
else {
  const rows = [];
  for (const language of LANGUAGES) rows.push(await measure(library, language));
  const head = ["", "four numbers", "into the host", "a string", "into the host", "plugin calls the host"];
  table("A call into a native plugin, in ns with its loop", head, rows);
}
