// The other end of test-process.ts.
import { once } from "node:events";
import { MEGABYTE } from "../../host/limits.js";
import { hasImportedApis } from "../../play/apis/fresh-apis.js";
import { TestRunner } from "../../testing/runner.js";
import { LineCounter } from "./line-counter.js";
import type { Message, Phase, Request } from "./test-process.js";

const SIGN_OF_LIFE_MS = 500;
/** Each test imports its game's APIs anew, and Node never frees a module. */
const MAX_HEAP_BYTES = 400 * MEGABYTE;

function send(message: Message): void {
  process.send?.(message);
}

/** Answers the parent until that lets go. */
export async function serveTests(): Promise<void> {
  let last: { phase: Phase; at: number } | undefined;
  const counter = new LineCounter();
  const runner = new TestRunner((phase) => {
    const at = performance.now();
    if (phase === last?.phase && at - last.at < SIGN_OF_LIFE_MS) return;
    last = { phase, at };
    send({ phase });
  }, counter);
  process.on("message", async ({ file, test, settings, covers }: Request) => {
    if (covers) counter.begin(file, test === undefined);
    last = test && { phase: "running", at: performance.now() }; // as the parent assumes
    const answer = await (test ? runner.run(file, test, settings) : runner.list(file, settings));
    const isSpent = hasImportedApis() && process.memoryUsage().heapUsed > MAX_HEAP_BYTES;
    send({ answer, isSpent, linesRun: counter.take() });
  });
  // These reach both processes. The parent decides, or it would report a crash.
  for (const signal of ["SIGINT", "SIGHUP"]) process.on(signal, () => undefined);
  if (process.connected) await once(process, "disconnect");
  runner.dispose();
}
