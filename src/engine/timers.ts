// Timers, kept by the frame in which they are due.
import { type Callback, firingOrder, type Roster } from "../host/callback.js";
import type { Stateful } from "../host/state/copy.js";
import type { EngineContext } from "./context.js";
import type { TimersApi } from "./generated/api.js";

/** Takes up the rounding in `seconds * stepsPerSecond`, so that 0.1 s is 6 frames and not 7. */
const SLACK = 1e-6;

interface Due {
  /** In frames, with a fraction, so that a repeating timer does not drift. */
  readonly due: number;
  readonly frame: number;
}

class Timer implements Stateful<Due> {
  due = 0;
  frame = 0;

  constructor(
    private readonly schedule: Schedule,
    readonly action: Callback<[], void>,
    readonly period: number | undefined,
  ) {}

  /** `earliest` is the first frame whose timers have not been taken yet. */
  setDue(due: number, earliest: number): void {
    [this.due, this.frame] = [due, Math.max(Math.ceil(due - SLACK), earliest)];
  }

  save(): Due {
    return { due: this.due, frame: this.frame };
  }

  load(saved: Due): void {
    this.schedule.remove(this);
    Object.assign(this, saved);
    this.schedule.insert(this);
  }
}

class Schedule implements Roster<Timer> {
  readonly byFrame = new Map<number, Set<Timer>>();

  insert(timer: Timer): void {
    const timers = this.byFrame.get(timer.frame);
    if (timers) timers.add(timer);
    else this.byFrame.set(timer.frame, new Set([timer]));
  }

  remove(timer: Timer): void {
    const timers = this.byFrame.get(timer.frame);
    if (timers?.delete(timer) && timers.size === 0) this.byFrame.delete(timer.frame);
  }

  /** Only these ever move, and only inside a frame. */
  *repeating(): Iterable<Timer> {
    for (const timers of this.byFrame.values()) for (const timer of timers) if (timer.period !== undefined) yield timer;
  }
}

export function createTimers({ core, loop }: EngineContext): TimersApi {
  const schedule = new Schedule();
  const earliest = (): number => (core.inFrame ? core.frame + 1 : core.frame);
  core.state.add({ save: (copy) => copy.members(schedule.repeating()) });

  function set(seconds: number, action: Callback<[], void>, repeats: boolean): Callback<[], void> {
    if (!(seconds >= 0)) throw new RangeError(`argument "seconds" expected a number from 0 up, got ${seconds}`);
    const frames = seconds * core.options.stepsPerSecond;
    const timer = new Timer(schedule, action, repeats ? frames : undefined);
    // Between frames the clock stands at the end of the last one: a timer of one second that is set
    // while loading has fired once 60 frames have run.
    timer.setDue(earliest() - 1 + frames, earliest());
    action.registration.replays = true;
    action.registration.enrol(schedule, timer);
    return action;
  }

  loop.on("timers", () => {
    const timers = schedule.byFrame.get(core.frame);
    if (!timers) return;
    schedule.byFrame.delete(core.frame);
    const inOrder = [...timers].sort((a, b) =>
      Math.abs(a.due - b.due) > SLACK ? a.due - b.due : firingOrder(a.action.registration, b.action.registration),
    );
    for (const timer of inOrder) {
      timer.action();
      if (timer.period === undefined || !timer.action.active) continue;
      timer.setDue(Math.max(timer.due + timer.period, core.frame), earliest());
      schedule.insert(timer);
    }
  });

  return {
    after: (seconds, action) => set(seconds, action, false),
    every: (seconds, action) => set(seconds, action, true),
    wait: (seconds, resume) => void set(seconds, resume, false),
  };
}
