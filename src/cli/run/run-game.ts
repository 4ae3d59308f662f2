// `trestle run`, from finding the game to the exit status.
import { findGame } from "../../engine/game.js";
import { RunningGame } from "../../play/running-game.js";
import { onSignal, outputClosed } from "../interruptions.js";
import type { RunFlags } from "../run.js";
import { EXIT } from "../usage.js";
import { runHeadless } from "./headless.js";
import { printEvents, printRepeats } from "./print-events.js";
import { chooseSaves } from "./saves.js";

/** Something that a flag adds to a run. It is set up before the game starts. */
export interface Attachment {
  /** Runs after the last frame, while the host is still there. It may throw to fail the run. */
  finish(): Promise<void> | void;
}

export async function runGame(path: string, flags: RunFlags): Promise<void> {
  const running = new RunningGame(path, await findGame(path), { seed: flags.seed });
  printEvents(running);
  const repeats = flags.record !== undefined || flags.replay !== undefined;
  const attachments: Attachment[] = repeats ? [] : [chooseSaves(running, flags)];
  if (flags.screenshot) attachments.push((await import("./outputs.js")).screenshot(running, flags.screenshot));
  if (flags.wav) attachments.push((await import("./outputs.js")).wav(running, flags.wav));
  if (flags.profile) attachments.push((await import("./profile.js")).profile(running, flags.profile));
  // Last, since a replay that differs throws, and its screenshot is then most wanted.
  if (repeats) attachments.push(...(await import("./recordings.js")).attachRecordings(running, flags));

  const interrupted = new AbortController();
  const interrupt = (): void => interrupted.abort();
  const stopListening = onSignal(interrupt);
  // Without a last frame it might run for ever, unread. It then cannot say that the game would have succeeded.
  const cutShort = (): void => {
    process.exitCode = EXIT.noReader;
    interrupt();
  };
  if (flags.frames === undefined) outputClosed.addEventListener("abort", cutShort);
  const watching = flags.watch || !flags.headless;
  try {
    if (watching) await running.watch();
    if (flags.headless) {
      await running.start();
      await runHeadless(running, flags, interrupted.signal);
    } else {
      const { runWithPage } = await import("./with-page.js");
      await runWithPage(running, flags, interrupted.signal);
    }
    printRepeats(running);
    for (const attachment of attachments) await attachment.finish();
  } finally {
    outputClosed.removeEventListener("abort", cutShort);
    await running.close().finally(stopListening);
  }
  // After closing, since on_shutdown can fail too. A run that is being edited has failed only if
  // something is still wrong at its end.
  if (running.problems.length > 0) process.exitCode = EXIT.failure;
}
