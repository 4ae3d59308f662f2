// `--record` and `--replay`.
import { existsSync, readFileSync, statSync } from "node:fs";
import { messageOf } from "../../host/errors.js";
import { Recorder } from "../../play/recorder.js";
import type { RunningGame } from "../../play/running-game.js";
import { type Recording, readRecording, recordingText } from "../../testing/recording.js";
import { Replay } from "../../testing/replay.js";
import { checkOutput, writeOutput } from "../output-files.js";
import type { RunFlags } from "../run.js";
import { inert, notice } from "../terminal.js";
import { UsageError } from "../usage.js";
import type { Attachment } from "./run-game.js";

/** With both flags, the old input is recorded anew against the game as it is now. */
export function attachRecordings(running: RunningGame, flags: RunFlags): Attachment[] {
  if (flags.saves !== undefined) {
    throw new UsageError("A run that records or replays starts with no saves, so that it repeats. Leave out --saves.");
  }
  return [
    ...(flags.record === undefined ? [] : [record(running, flags.record)]),
    ...(flags.replay === undefined ? [] : [replay(running, flags.replay, flags)]),
  ];
}

function record(running: RunningGame, file: string): Attachment {
  checkOutput("--record", file);
  if (existsSync(file) && statSync(file).isFile() && !/^\s*(\{\s*"format"|$)/.test(readFileSync(file, "utf8"))) {
    throw new UsageError(`--record would overwrite "${file}", which is not a recording. Choose another name.`);
  }
  let recorder: Recorder | undefined;
  let wasEdited = false;
  running.listen((event) => {
    if (event.type === "host") [recorder, wasEdited] = [new Recorder(event.host), false];
    if (event.type === "log") recorder?.checks.addLog(event.entry);
    if (event.type === "cut") recorder?.cut(event.frame);
    if (event.type === "reload" && !event.error) wasEdited = true;
  });
  return {
    finish() {
      const { recording } = recorder as Recorder;
      writeOutput(file, recordingText(recording));
      notice(`Recorded ${recording.frames} frames in ${inert(file)}`);
      if (wasEdited) notice("The game was edited while it ran, so a replay may differ");
    },
  };
}

function replay(running: RunningGame, file: string, flags: RunFlags): Attachment {
  const recording = open(file);
  if ((flags.seed ?? recording.seed) !== recording.seed) {
    throw new UsageError(`${file} was recorded with the seed ${recording.seed}. Leave out --seed.`);
  }
  running.options = { ...running.options, seed: recording.seed };
  if (flags.record === undefined) running.fuel = recording.fuel;
  flags.frames ??= recording.frames;
  let current: Replay | undefined;
  running.listen((event) => {
    if (event.type === "log") current?.checks.addLog(event.entry);
    if (event.type === "cut") current?.resumeAt(event.frame);
    if (event.type === "host") current = new Replay(event.host.engine, recording, file);
  });
  return {
    finish() {
      const frames = Math.min(running.host.frame, recording.frames);
      const difference = current?.findDifference();
      if (!difference) return notice(`Replayed ${frames} of ${recording.frames} frames, all as recorded`);
      if (flags.record !== undefined) return notice(inert(difference.message));
      throw new Error(`${difference.message}. To see it, add --frames ${difference.frame + 1} --screenshot FILE.png.`);
    },
  };
}

function open(file: string): Recording {
  if (!existsSync(file) || !statSync(file).isFile()) throw new UsageError(`There is no file "${file}"`);
  try {
    return readRecording(readFileSync(file), file);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}
