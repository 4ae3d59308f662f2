// `trestle run` with its page, as a process beside the test.
// Keep the screen small for a browser: Playwright is sent a copy of every frame, and falls behind on large ones.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { until } from "./browser.js";
import { commandPath } from "./command.js";
import { folderWith } from "./folders.js";

/** Gives `start(path, flags, env)`. Whatever it starts is ended after each case of `test`. */
export function liveRuns(test) {
  const runs = [];
  test.after.each(() => Promise.all(runs.splice(0).map((run) => run.stop("SIGKILL"))));

  return async (path, flags = ["--port", "0", "--no-open"], env = {}) => {
    const child = spawn(process.execPath, [commandPath, "run", path, ...flags], {
      env: { ...process.env, NO_COLOR: "1", XDG_DATA_HOME: folderWith(), ...env },
    });
    const run = {
      stdout: "",
      stderr: "",
      /** Its exit status. */
      ended: once(child, "close").then(([status]) => status),
      stop(signal = "SIGINT") {
        child.kill(signal);
        return run.ended;
      },
      printed: (text) => until(() => run.stdout.includes(`[INFO] ${text}\n`)),
    };
    runs.push(run);
    for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (run[stream] += text));
    await until(() => /http:\S+ /.test(run.stderr) || child.exitCode !== null);
    run.url = /http:\S+/.exec(run.stderr)?.[0];
    run.port = run.url && new URL(run.url).port;
    return run;
  };
}
