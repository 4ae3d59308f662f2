// The page of a site from `trestle build`. The engine runs in a worker, so no script can hold the page up.
import type { WorkerMessage } from "../protocol.js";
import { addAction, onPress } from "./actions.js";
import { showCurtain } from "./curtain.js";
import { byId } from "./dom.js";
import { Stage } from "./stage.js";

/** How long a restart waits for `on_shutdown` and its saves. */
const SHUTDOWN_MS = 3000;

const title = document.title;
const { worker: workerPath, site } = document.body.dataset as { worker: string; site: string };
const worker = new Worker(workerPath, { type: "module" });
const stage = new Stage((message) => worker.postMessage(message));
/** There is a game that has not shut down. */
let isOpen = false;
let isRestarting = false;

function showEnd(heading: string, detail?: string): void {
  showCurtain({ heading, detail });
  byId("again").hidden = false;
  // Tab leads on from here. The button itself would be pressed by a player who is still firing.
  if (document.hasFocus()) byId("curtain").focus();
}

function closed(): void {
  isOpen = false;
  // A new page brings a new worker, which also ends a script that has no time limit and hangs.
  if (isRestarting) location.reload();
}

function fail(detail: string): void {
  worker.onmessage = null;
  worker.terminate();
  showEnd("The game cannot run", detail);
  closed();
}

function restart(): void {
  if (!isOpen) location.reload();
  else if (!isRestarting) {
    isRestarting = true;
    showCurtain({ heading: title, detail: "Restarting" });
    worker.postMessage({ type: "restart" });
    setTimeout(() => isOpen && closed(), SHUTDOWN_MS);
  }
}

worker.onerror = ({ message }) => fail(message || `${workerPath} did not load. Check that the whole site was copied.`);
worker.onmessage = ({ data: message }: MessageEvent<WorkerMessage>) => {
  if (message.type === "progress") showCurtain({ heading: title, detail: message.label, progress: message.fraction });
  else if (message.type === "failed") fail(message.message);
  else if (message.type === "closed") closed();
  else stage.take(message);
  if (message.type === "ended" && !isRestarting) showEnd("The game has ended");
  if (message.type !== "game") return;
  isOpen = true;
  showCurtain(undefined);
};
addAction("restart", restart);
onPress(byId("again"), restart);
showCurtain({ heading: title, detail: "Loading", progress: 0 });
worker.postMessage({ type: "load", site: JSON.parse(site), page: location.href });
