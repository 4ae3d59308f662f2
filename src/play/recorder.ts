// Writes down the frames of a host as a recording.
import type { EngineHost } from "../engine/create-host.js";
import { FrameChecks } from "../testing/frame-checks.js";
import { ASPECTS, emptyRecording, fuelOf, type Recording } from "../testing/recording.js";

export class Recorder {
  readonly recording: Recording;
  /** The host's owner passes on its log. */
  readonly checks: FrameChecks;

  /** The host has not yet run a frame. One that runs a second time is not recorded again. */
  constructor({ engine, seed }: EngineHost) {
    const recording = emptyRecording(seed);
    this.recording = recording;
    engine.features.input.observe((events, frame) => {
      if (frame === recording.frames) recording.input.set(frame, events);
    });
    this.checks = new FrameChecks(engine, (found, frame) => {
      if (frame < recording.frames) return;
      if (frame === 0) recording.fuel = fuelOf(engine);
      for (const aspect of ASPECTS) recording.checks[aspect].push(found[aspect]);
      recording.frames++;
    });
  }

  /** Forgets the frames from this one on. */
  cut(end: number): void {
    const { recording } = this;
    recording.frames = end;
    for (const aspect of ASPECTS) recording.checks[aspect].length = end;
    for (const frame of recording.input.keys()) if (frame >= end) recording.input.delete(frame);
  }
}
