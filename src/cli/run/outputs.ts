// The files that a run writes: `--screenshot` and `--wav`.
import { WAV_HEADER_BYTES, wavData, wavHeader } from "../../engine/audio/encode-wav.js";
import { CHANNELS, samplesBefore } from "../../engine/audio/mixer.js";
import { encodePng } from "../../engine/bitmaps/encode-png.js";
import type { RunningGame } from "../../play/running-game.js";
import { checkOutput, writeOutput } from "../output-files.js";
import { notice } from "../terminal.js";
import type { Attachment } from "./run-game.js";

const fs = process.getBuiltinModule("node:fs");
/** A WAV file's sizes are 32 bits: that is about six and a half hours. */
const MAX_WAV_BYTES = 2 ** 32 - 2 ** 20;

export function screenshot(running: RunningGame, file: string): Attachment {
  checkOutput("--screenshot", file);
  return { finish: () => writeOutput(file, encodePng(running.host.screen)) };
}

/** Written frame by frame, so a long run needs no more memory than a short one. */
export function wav(running: RunningGame, file: string): Attachment {
  checkOutput("--wav", file);
  let descriptor: number | undefined;
  let isStream = false;
  let dataBytes = 0;
  /** Where the sound of the present host begins. */
  let hostStart = 0;
  running.listen((event) => {
    if (event.type === "cut") {
      const samples = samplesBefore(running.host.engine.core, event.frame);
      dataBytes = Math.min(dataBytes, hostStart + samples * CHANNELS * Int16Array.BYTES_PER_ELEMENT);
    }
    if (event.type !== "host") return;
    hostStart = dataBytes;
    if (descriptor === undefined) {
      descriptor = fs.openSync(file, "w");
      isStream = !fs.fstatSync(descriptor).isFile();
      // Readers take the longest length for an unknown one, so a pipe or a run that is killed still gives sound.
      fs.writeFileSync(descriptor, wavHeader(MAX_WAV_BYTES));
    }
    event.host.engine.loop.on("end", () => {
      if (running.isRepeating || dataBytes >= MAX_WAV_BYTES || descriptor === undefined) return;
      const data = wavData(event.host.sound);
      dataBytes += fs.writeSync(descriptor, data, 0, data.length, isStream ? null : WAV_HEADER_BYTES + dataBytes);
      if (dataBytes >= MAX_WAV_BYTES) notice(`${file} is as long as a WAV file can be. The rest is not recorded.`);
    });
  });
  return {
    finish() {
      if (descriptor === undefined) return;
      if (!isStream) fs.writeSync(descriptor, wavHeader(dataBytes), 0, WAV_HEADER_BYTES, 0);
      // Sound from a future that was dropped may lie beyond.
      const size = WAV_HEADER_BYTES + dataBytes;
      if (fs.fstatSync(descriptor).size > size) fs.ftruncateSync(descriptor, size);
      fs.closeSync(descriptor);
      descriptor = undefined;
    },
  };
}
