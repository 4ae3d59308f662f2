// The object `vi`.
import { closed, here, placed, real } from "../host.js";
import { tracked } from "../run.js";
import { clearAllMocks, fn, isMockFunction, resetAllMocks, restoreAllMocks, spyOn } from "./mocks.js";
import { TIMER_ACTIONS, TIMER_QUERIES } from "./timers.js";

/** What each stubbed global was. */
const stubbed = new Map();

function stubGlobal(name, value) {
  if (!stubbed.has(name)) stubbed.set(name, Object.getOwnPropertyDescriptor(globalThis, name));
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true, enumerable: true });
}

function unstubAllGlobals() {
  for (const [name, before] of stubbed) {
    if (before) Object.defineProperty(globalThis, name, before);
    else delete globalThis[name];
  }
  stubbed.clear();
}

/** Tries again and again as game time passes. `attempt` gives `{ value }` when it is done, or else `{ error }`. */
async function poll(attempt, options = {}) {
  const { timeout = 1000, interval = 50 } = typeof options === "number" ? { timeout: options } : options;
  const end = real.now() + timeout;
  for (;;) {
    if (vi.isFakeTimers()) vi.advanceTimersByTime(interval);
    const outcome = await attempt();
    if ("value" in outcome) return outcome.value;
    if (real.now() >= end) throw outcome.error;
    await new Promise((resolve) => real.setTimeout(resolve, interval));
  }
}

function waitFor(work, options) {
  const attempt = async () => {
    try {
      return { value: await work() };
    } catch (error) {
      return { error };
    }
  };
  return tracked(poll(attempt, options));
}

function waitUntil(condition, options) {
  const error = placed(new Error("vi.waitUntil timed out"), here());
  const attempt = async () => {
    const value = await condition();
    return value ? { value } : { error };
  };
  return tracked(poll(attempt, options));
}

const members = { fn, spyOn, isMockFunction, mocked: (value) => value, waitFor, waitUntil, ...TIMER_QUERIES };
const ACTIONS = { clearAllMocks, resetAllMocks, restoreAllMocks, stubGlobal, unstubAllGlobals, ...TIMER_ACTIONS };
for (const [name, action] of Object.entries(ACTIONS)) {
  members[name] = (...args) => {
    action(...args);
    return vi;
  };
}

const NO_MODULE_MOCKS = "Modules cannot be mocked: pass in a vi.fn, or use vi.spyOn or testing.fakeService.";

export const vi = closed(members, "vi", (name) => (/mock$|import|Modules|hoisted/i.test(name) ? NO_MODULE_MOCKS : ""));
