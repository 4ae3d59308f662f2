// The other end of test-process.ts.
import { TestRunner } from "../../testing/runner.js";
import type { Message, Phase, Request } from "./test-process.js";

const SIGN_OF_LIFE_MS = 500;

let last: { phase: Phase; at: number } | undefined;

function send(message: Message): void {
  process.send?.(message);
}

const runner = new TestRunner((phase) => {
  const at = performance.now();
  if (phase === last?.phase && at - last.at < SIGN_OF_LIFE_MS) return;
  last = { phase, at };
  send({ phase });
});

process.on("message", async ({ file, test, settings }: Request) => {
  last = undefined;
  send({ answer: await (test ? runner.run(file, test, settings) : runner.list(file, settings)) });
});
process.on("disconnect", () => {
  runner.dispose();
  process.exit();
});
// Ctrl-C reaches both processes. The parent decides, or it would report a crash.
process.on("SIGINT", () => undefined);
