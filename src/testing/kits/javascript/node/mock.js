// `mock` and `t.mock`.
import { closed, isObject } from "../host.js";
import { patch } from "../patch.js";

/** `restore` puts a member back. */
function newMock(original, implementation, { times = Infinity } = {}, restore = undefined) {
  let [calls, usual] = [[], implementation];
  const once = new Map();
  const mock = {
    get calls() {
      return [...calls];
    },
    callCount: () => calls.length,
    resetCalls() {
      calls = [];
    },
    mockImplementation(next) {
      usual = next;
    },
    mockImplementationOnce(next, index = calls.length) {
      if (index < calls.length) throw new RangeError(`call ${index} has been made already`);
      once.set(index, next);
    },
    restore() {
      if (restore) restore();
      else usual = original;
    },
  };

  function record(args, target, receiver, call) {
    const chosen = once.get(calls.length) ?? usual;
    once.delete(calls.length);
    if (calls.length + 1 === times) mock.restore();
    const made = { arguments: args, error: undefined, result: undefined, stack: new Error(), target, this: receiver };
    try {
      made.result = call(chosen);
      if (target) made.this = made.result;
      return made.result;
    } catch (error) {
      made.error = error;
      throw error;
    } finally {
      calls.push(made);
    }
  }

  return new Proxy(original, {
    apply: (_, receiver, args) => record(args, undefined, receiver, (fn) => Reflect.apply(fn, receiver, args)),
    construct: (target, args, maker) => record(args, target, undefined, (fn) => Reflect.construct(fn, args, maker)),
    get: (target, key, receiver) => (key === "mock" ? mock : Reflect.get(target, key, receiver)),
  });
}

/** The functions may be left out before the options. */
const split = (args) => [args.filter((arg) => typeof arg === "function"), args.find(isObject)];

export function newTracker() {
  const mocks = [];
  const keep = (spy) => {
    mocks.push(spy.mock);
    return spy;
  };
  const member =
    (usualPart) =>
    (object, key, ...rest) => {
      const [[implementation], options] = split(rest);
      const part = options?.getter ? "get" : options?.setter ? "set" : usualPart;
      const make = (original, restore) => newMock(original, implementation ?? original, options, restore);
      return keep(patch(object, key, part, make));
    };
  const tracker = {
    fn(...args) {
      // biome-ignore lint/complexity/useArrowFunction: `new` must work on it
      const [[original = function () {}, implementation = original], options] = split(args);
      return keep(newMock(original, implementation, options));
    },
    method: member("value"),
    getter: member("get"),
    setter: member("set"),
    restoreAll() {
      for (const mock of mocks.toReversed()) mock.restore();
    },
    reset() {
      tracker.restoreAll();
      mocks.length = 0;
    },
  };
  return closed(tracker, "mock", (name) => (name === "timers" ? "Timers run on game time: use testing.step." : ""));
}
