// The files that a run writes: `--screenshot` and `--wav`, and the check on any such path.
import { dirname } from "node:path";
import { WAV_HEADER_BYTES, wavData, wavHeader } from "../../engine/audio/encode-wav.js";
import { CHANNELS, SAMPLE_RATE } from "../../engine/audio/mixer.js";
import { encodePng } from "../../engine/bitmaps/encode-png.js";
import { messageOf } from "../../host/errors.js";
import { writeAtomically } from "../../platform/disk-folder.js";
import type { RunningGame } from "../../play/running-game.js";
import { notice } from "../terminal.js";
import { UsageError } from "../usage.js";
import type { Attachment } from "./run-game.js";

const fs = process.getBuiltinModule("node:fs");
/** A WAV file's sizes are 32 bits: that is about six and a half hours. */
const MAX_WAV_BYTES = 2 ** 32 - 2 ** 20;

/** Before the run, so that a long one is not lost to a bad path. */
export function checkOutput(flag: string, file: string): void {
  try {
    if (fs.statSync(file, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is a folder");
    fs.mkdirSync(dirname(file), { recursive: true });
    fs.accessSync(dirname(file), fs.constants.W_OK);
  } catch (error) {
    throw new UsageError(`${flag} cannot write "${file}": ${messageOf(error)}`);
  }
}

export function screenshot(running: RunningGame, file: string): Attachment {
  checkOutput("--screenshot", file);
  return { finish: () => writeAtomically(file, encodePng(running.host.screen)) };
}

/** Written frame by frame, so a long run needs no more memory than a short one. */
export function wav(running: RunningGame, file: string): Attachment {
  checkOutput("--wav", file);
  let descriptor: number | undefined;
  let dataBytes = 0;
  /** Where the sound of the present host begins. */
  let hostStart = 0;
  running.listen((event) => {
    if (event.type === "cut") {
      const samples = Math.floor((event.frame * SAMPLE_RATE) / running.host.engine.core.options.stepsPerSecond);
      dataBytes = Math.min(dataBytes, hostStart + samples * CHANNELS * Int16Array.BYTES_PER_ELEMENT);
    }
    if (event.type !== "host") return;
    hostStart = dataBytes;
    descriptor ??= fs.openSync(file, "w");
    event.host.engine.loop.on("end", () => {
      if (running.isRepeating || dataBytes >= MAX_WAV_BYTES || descriptor === undefined) return;
      const data = wavData(event.host.sound);
      dataBytes += fs.writeSync(descriptor, data, 0, data.length, WAV_HEADER_BYTES + dataBytes);
      if (dataBytes >= MAX_WAV_BYTES) notice(`${file} is as long as a WAV file can be. The rest is not recorded.`);
    });
  });
  return {
    finish() {
      if (descriptor === undefined) return;
      fs.writeSync(descriptor, wavHeader(dataBytes), 0, WAV_HEADER_BYTES, 0);
      // Sound from a future that was dropped may lie beyond.
      const size = WAV_HEADER_BYTES + dataBytes;
      if (fs.fstatSync(descriptor).size > size) fs.ftruncateSync(descriptor, size);
      fs.closeSync(descriptor);
      descriptor = undefined;
    },
  };
}
