// Fake timers, for the test file's own setTimeout, setInterval, Date and performance.now. They run no frame.
import { hasJobs, real, unsupported } from "../host.js";
import { tracked } from "../run.js";

const MOST_TIMERS = 10_000;

/** `elapsed` is the fake time since it began, and `epoch` is what the date then was. */
let clock;

const now = () => (clock ? clock.epoch + clock.elapsed : real.Date.now());

function FakeDate(...args) {
  if (!new.target) return new real.Date(now()).toString();
  return Reflect.construct(real.Date, args.length > 0 ? args : [now()], new.target);
}
Object.setPrototypeOf(FakeDate, real.Date);
Object.assign(FakeDate, { prototype: real.Date.prototype, now: () => Math.floor(now()) });

function fakesFor(own) {
  const start =
    (repeats) =>
    (action, milliseconds, ...args) => {
      const delay = Math.max(Math.trunc(milliseconds) || 0, 0);
      // One that a timer starts is never due at once, or it could keep the clock from moving.
      const at = own.elapsed + (delay || Number(own.isFiring));
      own.timers.set(++own.lastId, { id: own.lastId, at, every: repeats ? delay || 1 : 0, run: () => action(...args) });
      return own.lastId;
    };
  const clear = (timer) => (typeof timer === "number" ? void own.timers.delete(timer) : real.clearTimeout(timer));
  return {
    setTimeout: start(false),
    setInterval: start(true),
    clearTimeout: clear,
    clearInterval: clear,
    Date: FakeDate,
    performance: { now: () => own.elapsed, timeOrigin: 0 },
  };
}

function install(epoch, names, hasTimers) {
  useRealTimers();
  clock = { epoch, elapsed: 0, timers: new Map(), lastId: 0, isFiring: false, hasTimers, replaced: {} };
  for (const [name, fake] of Object.entries(fakesFor(clock))) {
    if (names && !names.includes(name)) continue;
    clock.replaced[name] = globalThis[name];
    globalThis[name] = fake;
  }
}

function useRealTimers() {
  Object.assign(globalThis, clock?.replaced);
  clock = undefined;
}

function fakeClock() {
  if (!clock?.hasTimers) throw new Error("the timers are not fake. Call vi.useFakeTimers first, or use testing.step.");
  return clock;
}

/** In the order in which they will fire. */
const waiting = () => [...fakeClock().timers.values()].sort((a, b) => a.at - b.at || a.id - b.id);

/** Fires those that are due by this time. It yields before each, where promise jobs may run. */
function* fireUntil(end) {
  const own = fakeClock();
  for (let fired = 0; ; fired++) {
    yield;
    const [timer] = waiting();
    if (!timer || timer.at > end) break;
    if (fired === MOST_TIMERS && end === Infinity) throw new Error(`${fired} timers have run, and there is no end`);
    own.elapsed = Math.max(own.elapsed, timer.at);
    if (timer.every) timer.at += timer.every;
    else own.timers.delete(timer.id);
    own.isFiring = true;
    try {
      timer.run();
    } finally {
      own.isFiring = false;
    }
  }
  if (end < Infinity) own.elapsed = Math.max(own.elapsed, end);
}

const ADVANCES = {
  *advanceTimersByTime(milliseconds) {
    if (!(milliseconds >= 0)) throw new RangeError("the timers can only advance by a number from 0 up");
    yield* fireUntil(fakeClock().elapsed + milliseconds);
  },
  *advanceTimersToNextTimer(steps = 1) {
    yield;
    for (let step = 0; step < steps; step++) yield* fireUntil(waiting()[0]?.at ?? 0);
  },
  *runOnlyPendingTimers() {
    yield;
    yield* fireUntil(waiting().at(-1)?.at ?? 0);
  },
  runAllTimers: () => fireUntil(Infinity),
};

/** Shared, since two that each waited for the other's job would never end. */
let draining;

async function drainJobs() {
  do await undefined;
  while (hasJobs());
  draining = undefined;
}

async function withJobs(steps) {
  for (const _ of steps) {
    draining ??= drainJobs();
    await draining;
  }
}

/** Those that give nothing of their own. `vi` makes them give itself. */
export const TIMER_ACTIONS = {
  useFakeTimers({ now: date = now(), toFake, ...others } = {}) {
    for (const [name, value] of Object.entries(others)) if (value) unsupported(`the option ${name} of fake timers`);
    install(+new real.Date(date), toFake, true);
  },
  useRealTimers,
  setSystemTime(date) {
    if (!clock) install(0, ["Date"], false);
    clock.epoch = new real.Date(date) - clock.elapsed;
  },
  clearAllTimers: () => clock?.timers.clear(),
};

export const TIMER_QUERIES = {
  isFakeTimers: () => Boolean(clock?.hasTimers),
  getTimerCount: () => fakeClock().timers.size,
  getMockedSystemTime: () => (clock ? new real.Date(now()) : null),
  getRealSystemTime: () => real.Date.now(),
};

for (const [name, advance] of Object.entries(ADVANCES)) {
  TIMER_ACTIONS[name] = (amount) => Array.from(advance(amount));
  TIMER_QUERIES[`${name}Async`] = (amount) => tracked(withJobs(advance(amount)));
}
