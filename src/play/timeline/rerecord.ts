// Makes a recording of a run after the fact, since checking each frame as it is played would slow the game.
import type { EngineHost } from "../../engine/create-host.js";
import { type Game, type GameOptions, hostFor, loadInto } from "../../engine/game.js";
import type { InputEvent } from "../../engine/input/input-event.js";
import { place } from "../../host/errors.js";
import { type Recording, recordingText } from "../../testing/recording.js";
import { withFreshApis } from "../apis/fresh-apis.js";
import { awaitPromises } from "../apis/promises.js";
import { Recorder } from "../recorder.js";

/** The game that is being played, and its pages, get a turn this often. */
const SLICE_MS = 6;

/** What was played. */
export interface Run {
  readonly game: Game;
  readonly options: GameOptions;
  readonly frames: number;
  readonly input: ReadonlyMap<number, readonly InputEvent[]>;
  readonly lastScreen: Uint8Array;
  /** Whatever had a part in it besides the seed, the input and the files as they are now, in sentences. */
  readonly doubts: readonly string[];
}

export interface MadeRecording {
  readonly text: string;
  readonly frames: number;
  /** How it may differ from what was played. An exact one has none. */
  readonly notes: readonly string[];
}

/** Plays the input in a fresh host with no saves, as a test would. `onProgress` gets a fraction, and may throw to end it. */
export async function rerecord(run: Run, onProgress: (fraction: number) => void): Promise<MadeRecording> {
  let recorder: Recorder | undefined;
  const host: EngineHost = hostFor(await withFreshApis(run.game), {
    ...run.options,
    saves: undefined,
    reload: "rerun",
    onLog: (entry) => recorder?.checks.addLog(entry),
  });
  recorder = new Recorder(host);
  try {
    await loadInto(host, run.game.manifest, run.options, (error) => {
      throw new Error(`The game does not load as its files are now. ${place(error)}: ${error.message}`);
    });
    for (let sliceEnd = 0; host.frame < run.frames && !host.quitting; ) {
      if (performance.now() >= sliceEnd) {
        await new Promise(setImmediate);
        onProgress(host.frame / run.frames);
        sliceEnd = performance.now() + SLICE_MS;
      }
      if (run.game.apis) await awaitPromises(host.engine.core);
      host.engine.features.input.play(run.input.get(host.frame) ?? []);
      host.step();
    }
    const { recording } = recorder;
    const notes = [...run.doubts, ...verdict(run, recording, host.screen.pixels)];
    return { text: recordingText(recording), frames: recording.frames, notes };
  } finally {
    host.dispose();
  }
}

function verdict(run: Run, { frames }: Recording, lastScreen: Uint8Array): string[] {
  if (frames < run.frames)
    return [`It is not what you played: the game quits after ${frames} of ${run.frames} frames.`];
  if (Buffer.compare(lastScreen, run.lastScreen) !== 0) return ["It is not what you played: its last frame differs."];
  return run.doubts.length > 0 ? ["So it may differ from what you played, though its last frame is the same."] : [];
}
