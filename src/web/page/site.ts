// The page of a site from `trestle build`. The engine runs in a worker, so no script can hold the page up.
import type { WorkerMessage } from "../protocol.js";
import { addAction } from "./actions.js";
import { showCurtain } from "./curtain.js";
import { Stage } from "./stage.js";

const title = document.title;
const { worker: workerPath, site } = document.body.dataset as { worker: string; site: string };

function play(): void {
  showCurtain({ heading: title, detail: "Loading", progress: 0 });
  const worker = new Worker(workerPath, { type: "module" });
  const stage = new Stage((message) => worker.postMessage(message));
  const fail = (detail: string): void => {
    worker.onmessage = null;
    worker.terminate();
    showCurtain({ heading: "The game cannot run", detail });
  };
  worker.onerror = ({ message }) =>
    fail(message || `${workerPath} did not load. Check that the whole site was copied.`);
  worker.onmessage = ({ data: message }: MessageEvent<WorkerMessage>) => {
    if (message.type === "progress") showCurtain({ heading: title, detail: message.label, progress: message.fraction });
    else if (message.type === "failed") fail(message.message);
    else if (message.type === "ended") showCurtain({ heading: "The game has ended", detail: "Restart to play again." });
    else stage.take(message);
    if (message.type === "game") showCurtain(undefined);
  };
  worker.postMessage({ type: "load", site: JSON.parse(site), page: location.href });
}

// A new page brings a new worker, which also ends a script that has no time limit and hangs.
addAction("restart", () => location.reload());
play();
