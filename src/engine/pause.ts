// Whether the game is paused, and what that holds still. Frames go on, so that a menu can run.
import type { Core } from "../host/core.js";
import type { Owner } from "../host/owner.js";
import { Script } from "../host/script.js";
import type { Loop } from "./loop.js";

/** Timers, sounds or animations. */
export interface Pausable {
  /** All that there is now stands still until `release`. */
  hold(): void;
  release(): void;
}

export class Pause {
  private readonly parts: Pausable[] = [];
  private readonly state = {
    /** Those that have asked for this pause. It ends with the last of them, since nobody may be left to end it. */
    askers: new Set<Owner | undefined>(),
    /** The frames that have ended in a pause. */
    lostFrames: 0,
  };
  private isFinishing = false;

  constructor(
    private readonly core: Core,
    loop: Loop,
  ) {
    const { state } = this;
    core.state.keep(state);
    core.onEvict((owner) => {
      if (state.askers.size === 1 && state.askers.has(owner)) this.end();
      state.askers.delete(owner);
    });
    loop.on("end", () => {
      if (this.isOn) state.lostFrames++;
    });
  }

  get isOn(): boolean {
    return this.state.askers.size > 0;
  }

  /** As `Core.time`, without the pauses. */
  get time(): number {
    return (this.core.frame - this.state.lostFrames) / this.core.options.stepsPerSecond;
  }

  /**
   * Whether what begins now is held too. In a pause it is the menu's, and runs, unless a top level begins it:
   * the order of loading and a reload must not set the game going.
   */
  get holdsNew(): boolean {
    return this.isOn && (this.isFinishing || (this.core.calls.current?.loading ?? false));
  }

  add(part: Pausable): void {
    this.parts.push(part);
  }

  begin(): void {
    if (!this.isOn) for (const part of this.parts) part.hold();
    this.state.askers.add(this.core.calls.current);
  }

  end(): void {
    if (this.isOn) for (const part of this.parts) part.release();
    this.state.askers.clear();
  }

  /** Runs a callback of the world's step. That is finished even if an earlier one has paused, and is not the menu's. */
  finishStep<First, Second>(action: (first: First, second: Second) => unknown, first: First, second: Second): void {
    this.isFinishing = this.isOn;
    try {
      action(first, second);
    } finally {
      this.isFinishing = false;
    }
  }
}

/** A test drives the game from outside, so no pause holds its timers. */
export function isTestFile(owner: Owner): boolean {
  return owner instanceof Script && owner.settings.testKit !== undefined;
}
