// The frames of a run with no page.
import { pace } from "../../engine/pace.js";
import { awaitPromises } from "../../play/apis/promises.js";
import type { RunningGame } from "../../play/running-game.js";
import type { RunFlags } from "../run.js";
import { notice } from "../terminal.js";

/** How long frames may run before signals and output get a turn. */
const SLICE_MS = 50;

export async function runHeadless(running: RunningGame, flags: RunFlags, interrupted: AbortSignal): Promise<void> {
  let frames = 0;
  const isOver = (): boolean => interrupted.aborted || running.host.quitting || frames === flags.frames;

  if (flags.watch) {
    notice("Watching for changes. Press Ctrl-C to end.");
    return new Promise((resolve, reject) => {
      const stop = pace(
        () => running.game.manifest.stepsPerSecond,
        () => {
          try {
            if (!isOver() && running.step()) frames++;
            if (!isOver()) return;
            resolve();
          } catch (error) {
            reject(error);
          }
          stop();
        },
      );
    });
  }

  for (let sliceEnd = performance.now() + SLICE_MS; !isOver(); ) {
    if (running.game.apis) await awaitPromises(running.host.engine.core);
    const { host } = running;
    const before = host.frame;
    // Under a debugger a save reloads, and a step may end in an earlier frame.
    if (!running.step()) await running.inTurn(() => undefined);
    else frames += host.frame - before;
    if (flags.frames === undefined && isIdle(running)) return;
    if (performance.now() < sliceEnd) continue;
    await new Promise(setImmediate);
    sliceEnd = performance.now() + SLICE_MS;
  }
}

/** No callback is left that another frame could fire by itself. */
function isIdle({ host }: RunningGame): boolean {
  for (const owner of host.engine.core.owners) {
    if (owner.hasFrameHooks) return false;
    for (const { source } of owner.callbacks) {
      if (source.fn.owner !== "services" && !["on_shutdown", "on_reload"].includes(source.fn.name)) return false;
    }
  }
  return true;
}
