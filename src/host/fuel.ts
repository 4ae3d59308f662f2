// Counts what one script does, so that it is stopped at the same place on every run.
//
// A unit of fuel is a step of the script's own code: a turn of a loop, or a call. That count depends on nothing but
// the program. The meter's count cannot serve, since it includes the allocator and the collector, and so moves with
// whatever else is in the script's memory. It only bounds the *work* inside built-ins, where no step is taken.
import { FUEL, LONG_TIME_FACTOR } from "./limits.js";
import type { Meter } from "./meter/attach.js";
import type { Usage } from "./owner.js";

/** Where a runtime counts steps down. Once `left` is below zero, the runtime calls `Fuel.refill`. */
export interface StepCounter {
  left: number;
  /** The most that `left` can hold. */
  readonly most: number;
}

export class Fuel {
  private counter: StepCounter = { left: 0, most: 0 };
  /** Until the script first runs. */
  private newMeter: Meter | undefined;
  /** The steps that the running call has taken, and those that the counter still holds. */
  private handedOut = 0;
  private mostSteps = Number.POSITIVE_INFINITY;
  private mostWork = Number.POSITIVE_INFINITY;
  private limit = 0;
  private isLoading = false;
  /** What the running call has used of the meter's units. */
  work = 0;

  countIn(counter: StepCounter): void {
    this.counter = counter;
  }

  meterIn(meter: Meter): void {
    this.newMeter = meter;
  }

  get steps(): number {
    return this.handedOut - this.counter.left;
  }

  /** A call into the script begins. `frame` is what it has used of this frame, if the call counts towards that. */
  begin(limit: number, isLoading: boolean, frame: Usage | undefined): void {
    this.newMeter?.fill(); // an instance that started cold has run more than a copy of one
    this.newMeter = undefined;
    const factor = isLoading ? LONG_TIME_FACTOR : 1;
    this.limit = limit;
    this.isLoading = isLoading;
    this.mostSteps = Math.min(limit * factor, limit * LONG_TIME_FACTOR - (frame?.steps ?? 0));
    this.mostWork = Math.min(workFor(limit) * factor, workFor(limit) * LONG_TIME_FACTOR - (frame?.work ?? 0));
    this.work = 0;
    this.handOut(0);
  }

  /** `steps` and `work` stay until the script runs again. */
  end(): void {
    this.mostSteps = this.mostWork = Number.POSITIVE_INFINITY;
  }

  /** Gives false if the step that emptied the counter is one too many. */
  refill(): boolean {
    return this.burn(0);
  }

  /** For what the host does at the script's request. Gives false if that is more than it has left. */
  burn(steps: number): boolean {
    const used = this.steps + steps;
    this.handOut(used);
    return used <= this.mostSteps;
  }

  /** Runs the host's own work for nothing. Inside that, `counted` runs the script's. */
  apart(work: (counted: (inner: () => void) => void) => void): void {
    let other = [0, 0, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY] as const;
    const swapped = (inner: () => void): void => {
      swap();
      try {
        inner();
      } finally {
        swap();
      }
    };
    const swap = (): void => {
      const [steps, ...rest] = other;
      other = [this.steps, this.work, this.mostSteps, this.mostWork] as never;
      [this.work, this.mostSteps, this.mostWork] = rest;
      this.handOut(steps);
    };
    swapped(() => work(swapped));
  }

  /** The limit that the running call has passed, in words. */
  excess(): string | undefined {
    const { limit, isLoading, mostSteps, mostWork } = this;
    const isWork = this.steps <= mostSteps;
    if (isWork && this.work <= mostWork) return undefined;
    const isFrame = isWork ? mostWork < workFor(limit) : mostSteps < limit;
    const what =
      isLoading || isFrame
        ? `${limit * LONG_TIME_FACTOR} for ${isLoading ? "loading" : "one frame"}`
        : `${limit} for one callback`;
    return isWork ? `${what}, in built-in functions` : what;
  }

  /** Whether this is more than one frame allows. */
  isPastFrame({ steps, work }: Usage): boolean {
    return steps > this.limit * LONG_TIME_FACTOR || work > workFor(this.limit) * LONG_TIME_FACTOR;
  }

  private handOut(used: number): void {
    const ration = Math.max(Math.min(this.mostSteps - used, this.counter.most), 0);
    this.counter.left = ration;
    this.handedOut = used + ration;
  }
}

function workFor(limit: number): number {
  return Math.max(limit * FUEL.workPerStep, FUEL.leastWork);
}
