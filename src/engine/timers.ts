// Timers, kept by the frame in which they are due.
import { type Callback, firingOrder } from "../host/callback.js";
import type { EngineContext } from "./context.js";
import type { TimersApi } from "./generated/api.js";

/** Takes up the rounding in `seconds * stepsPerSecond`, so that 0.1 s is 6 frames and not 7. */
const SLACK = 1e-6;

interface Timer {
  readonly action: Callback<[], void>;
  /** In frames, with a fraction, so that a repeating timer does not drift. */
  due: number;
  frame: number;
  readonly period: number | undefined;
}

export function createTimers({ core, loop }: EngineContext): TimersApi {
  const byFrame = new Map<number, Set<Timer>>();
  /** The first frame whose timers have not been taken yet. */
  const earliest = (): number => (core.inFrame ? core.frame + 1 : core.frame);

  function schedule(timer: Timer): void {
    timer.frame = Math.max(Math.ceil(timer.due - SLACK), earliest());
    const timers = byFrame.get(timer.frame);
    if (timers) timers.add(timer);
    else byFrame.set(timer.frame, new Set([timer]));
  }

  function set(seconds: number, action: Callback<[], void>, repeats: boolean): Callback<[], void> {
    if (!(seconds >= 0)) throw new RangeError(`argument "seconds" expected a number from 0 up, got ${seconds}`);
    const frames = seconds * core.options.stepsPerSecond;
    // Between frames the clock stands at the end of the last one: a timer of one second that is set
    // while loading has fired once 60 frames have run.
    const timer: Timer = { action, due: earliest() - 1 + frames, frame: 0, period: repeats ? frames : undefined };
    action.registration.replays = true;
    schedule(timer);
    action.onEnd(() => {
      const timers = byFrame.get(timer.frame);
      if (timers?.delete(timer) && timers.size === 0) byFrame.delete(timer.frame);
    });
    return action;
  }

  loop.on("timers", () => {
    const timers = byFrame.get(core.frame);
    if (!timers) return;
    byFrame.delete(core.frame);
    const inOrder = [...timers].sort((a, b) =>
      Math.abs(a.due - b.due) > SLACK ? a.due - b.due : firingOrder(a.action.registration, b.action.registration),
    );
    for (const timer of inOrder) {
      timer.action();
      if (timer.period === undefined || !timer.action.active) continue;
      timer.due = Math.max(timer.due + timer.period, core.frame);
      schedule(timer);
    }
  });

  return {
    after: (seconds, action) => set(seconds, action, false),
    every: (seconds, action) => set(seconds, action, true),
    wait: (seconds, resume) => void set(seconds, resume, false),
  };
}
