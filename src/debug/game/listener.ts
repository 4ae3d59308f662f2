// A thread of the game's process. It reads what the adapter says, also while a script has the main thread.
import { Socket } from "node:net";
import { type MessagePort, workerData } from "node:worker_threads";
import { GRACE_MS, PIPES, packetReader, type ToGame } from "../wire.js";

const { port, posted } = workerData as { port: MessagePort; posted: Int32Array };

function post(message: ToGame): void {
  port.postMessage(message);
  Atomics.add(posted, 0, 1);
  Atomics.notify(posted, 0);
}

new Socket({ fd: PIPES.toGame, readable: true, writable: false })
  .on("data", packetReader(post))
  .on("error", () => undefined) // "close" follows
  .on("close", () => {
    // The adapter has been killed, so nobody else would end a game that hangs.
    post({ type: "end" });
    setTimeout(() => process.kill(process.pid, "SIGKILL"), GRACE_MS);
  });
