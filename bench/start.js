// From starting the command to its first frame and exit, with a warm cache.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { atMost, LANGUAGES, median, scriptsFolder, table } from "./measure.js";

const root = join(import.meta.dirname, "..");
const ROUNDS = 11;
// Extra certificates slow every start of Node, which would flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

/** Milliseconds until the process first prints, and until it has ended. */
async function node(...args) {
  const started = performance.now();
  const child = spawn(process.execPath, args, { cwd: root, env, stdio: ["ignore", "pipe", "inherit"] });
  let first;
  child.stdout.once("data", (text) => {
    first = { printed: String(text), printedMs: performance.now() - started };
  });
  const [status] = await once(child, "close");
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed`);
  return { ...first, endedMs: performance.now() - started };
}

const PYODIDE = `const { loadPyodide } = await import("pyodide");
  const started = performance.now();
  await loadPyodide();
  console.log(String(performance.now() - started));`;

const rows = [];
for (const { id, name, ending } of LANGUAGES) {
  const script = join(scriptsFolder, `first_frame${ending}`);
  const run = () => node("dist/src/cli/main.js", "run", script, "--headless", "--frames", "1");
  if (!(await run()).printed?.includes("first frame")) throw new Error(`${script} did not reach its first frame`);
  const isPython = id === "python";
  const [runs, baselines] = [[], []];
  for (let round = 0; round < (isPython ? 5 : ROUNDS); round++) {
    runs.push(await run());
    baselines.push(
      isPython ? Number((await node("--input-type=module", "-e", PYODIDE)).printed) : (await node("-e", "0")).endedMs,
    );
  }
  const [frame, exit] = ["printedMs", "endedMs"].map((key) => median(runs.map((each) => each[key])));
  const ratio = atMost(frame / median(baselines), isPython ? 1 / 3 : 5);
  rows.push([name, frame, exit, isPython ? "loadPyodide() alone" : "node -e 0", median(baselines), ratio]);
}
table("From starting trestle run, in ms", ["", "first frame", "exit", "beside", "", "first frame, times that"], rows);
