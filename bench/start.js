// From starting the command to its first frame and exit, with a warm cache.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { atMost, LANGUAGES, median, scriptsFolder, table, timeMs } from "./measure.js";

const root = join(import.meta.dirname, "..");
const ROUNDS = 11;
// Extra certificates slow every start of Node, which would flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8", env });
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

const PYODIDE = `const { loadPyodide } = await import("pyodide");
  const started = performance.now();
  await loadPyodide();
  console.log(performance.now() - started);`;

const rows = [];
for (const { id, name, ending } of LANGUAGES) {
  const script = join(scriptsFolder, `first_frame${ending}`);
  const run = () => node("dist/src/cli/main.js", "run", script, "--headless", "--frames", "1");
  if (!run().includes("first frame")) throw new Error(`${script} did not reach its first frame`);
  const isPython = id === "python";
  const baseline = () =>
    isPython ? Number(node("--input-type=module", "-e", PYODIDE)) : timeMs(() => node("-e", "0"));
  const [ours, theirs] = [[], []];
  for (let round = 0; round < (isPython ? 5 : ROUNDS); round++) {
    ours.push(await timeMs(run));
    theirs.push(await baseline());
  }
  const ratio = atMost(median(ours) / median(theirs), isPython ? 1 / 3 : 5);
  rows.push([name, median(ours), isPython ? "loadPyodide() alone" : "node -e 0", median(theirs), ratio]);
}
table("Start to first frame, in ms", ["", "trestle run", "beside", "", "times that"], rows);
