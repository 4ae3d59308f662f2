// The fixed-step loop: what happens in one frame, in order.
import type { Core } from "../host/core.js";

export const PHASES = [
  "input",
  "start",
  "timers",
  "preUpdate",
  "update",
  "postUpdate",
  "world",
  "events",
  "preDraw",
  "draw",
  "postDraw",
  "audio",
  "end",
] as const;

export type Phase = (typeof PHASES)[number];

export class Loop {
  /** The length of a frame in seconds. */
  readonly dt: number;
  /** The game has asked to end. */
  quitting = false;
  private tasks: { phase: Phase; run: () => void }[] = [];

  constructor(private readonly core: Core) {
    this.dt = 1 / core.options.stepsPerSecond;
    core.state.keep<Loop>(this, ["quitting"]);
  }

  /** Gives the function that removes the task again. */
  on(phase: Phase, run: () => void): () => void {
    const task = { phase, run };
    this.tasks = [...this.tasks, task].sort((a, b) => PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase));
    return () => {
      this.tasks = this.tasks.filter((other) => other !== task);
    };
  }

  step(): void {
    const { core } = this;
    if (core.inFrame || core.transactions.isOpen) {
      throw new Error("Cannot step from inside a frame, or while a script is loading");
    }
    for (const owner of core.owners) owner.beginFrame();
    core.calls.hasExcess = false;
    core.inFrame = true;
    try {
      core.calls.outside(() => (core.tracer ? core.tracer.frame(() => this.runTasks()) : this.runTasks()));
    } finally {
      core.calls.lap(undefined);
      core.inFrame = false;
      core.frame++;
      core.tenure.endFrame();
    }
  }

  private runTasks(): void {
    const { calls, tracer } = this.core;
    for (const { phase, run } of this.tasks) {
      if (tracer) tracer.phase(phase, run);
      else run();
      calls.lap(undefined);
    }
  }
}
