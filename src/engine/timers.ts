// Timers, kept by the frame in which they are due.
import { type Callback, firingOrder, type Roster } from "../host/callback.js";
import type { Stateful } from "../host/state/copy.js";
import type { EngineContext } from "./context.js";
import type { TimersApi } from "./generated/api.js";
import { isTestFile } from "./pause.js";

/** Takes up the rounding in `seconds * stepsPerSecond`, so that 0.1 s is 6 frames and not 7. */
const SLACK = 1e-6;

/** In place of a frame, for a timer that a pause holds. */
const HELD = -1;

interface Due {
  /** In frames, with a fraction, so that a repeating timer does not drift. For one that is held, the frames left. */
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

  moveTo(due: number, earliest: number): void {
    this.schedule.remove(this);
    this.setDue(due, earliest);
    this.schedule.insert(this);
  }

  hold(earliest: number): void {
    if (this.frame === HELD || isTestFile(this.action.registration.owner)) return;
    this.load({ due: this.due - earliest, frame: HELD });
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

  *all(): Iterable<Timer> {
    for (const timers of this.byFrame.values()) yield* timers;
  }
}

export function createTimers({ core, loop, pause }: EngineContext): TimersApi {
  const schedule = new Schedule();
  const earliest = (): number => (core.inFrame ? core.frame + 1 : core.frame);
  core.state.add({ save: (copy) => copy.members(schedule.all()) });

  function changing(timers: Iterable<Timer>): Timer[] {
    const list = [...timers];
    for (const timer of list) core.transactions.willChange(timer);
    return list;
  }

  pause.add({
    hold() {
      for (const timer of changing(schedule.all())) timer.hold(earliest());
    },
    release() {
      for (const timer of changing(schedule.byFrame.get(HELD) ?? [])) timer.moveTo(timer.due + earliest(), earliest());
    },
  });

  function set(seconds: number, action: Callback<[], void>, repeats: boolean): Callback<[], void> {
    if (!(seconds >= 0)) throw new RangeError(`argument "seconds" expected a number from 0 up, got ${seconds}`);
    const frames = seconds * core.options.stepsPerSecond;
    const timer = new Timer(schedule, action, repeats ? frames : undefined);
    // Between frames the clock stands at the end of the last one: a timer of one second that is set
    // while loading has fired once 60 frames have run.
    timer.setDue(earliest() - 1 + frames, earliest());
    action.registration.replays = true;
    core.transactions.began(timer);
    action.registration.enrol(schedule, timer);
    if (pause.holdsNew && action.active) timer.hold(earliest());
    return action;
  }

  loop.on("timers", () => {
    const timers = schedule.byFrame.get(core.frame);
    if (!timers) return;
    const inOrder = [...timers].sort((a, b) =>
      Math.abs(a.due - b.due) > SLACK ? a.due - b.due : firingOrder(a.action.registration, b.action.registration),
    );
    for (const timer of inOrder) {
      // An earlier one may have cancelled it, or paused the game.
      if (!timer.action.active || timer.frame === HELD) continue;
      if (timer.period !== undefined) timer.moveTo(Math.max(timer.due + timer.period, core.frame), earliest());
      timer.action();
    }
  });

  return {
    after: (seconds, action) => set(seconds, action, false),
    every: (seconds, action) => set(seconds, action, true),
    wait: (seconds, resume) => void set(seconds, resume, false),
  };
}
