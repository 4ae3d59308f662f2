// Runs before the script. It sets up the globals that are not part of the language, and gives the
// bridge the few functions that are simplest in JavaScript. A script can replace any built-in, so
// those that these rely on are taken here.
(host) => {
  const own = { Promise, Proxy, TypeError, Uint8Array };
  const { apply, defineProperty, get, setPrototypeOf } = Reflect;
  const { create } = Object;
  const [objectPrototype, functionPrototype] = [Object.prototype, Function.prototype];

  let formatter;
  function format(values) {
    if (values.length === 1 && typeof values[0] === "string") return values[0];
    formatter ??= host.loadInspect()(host.handleId);
    const text = formatter(values);
    return typeof text === "string" ? text : "";
  }

  const logger =
    (level) =>
    (...values) =>
      host.log(level, format(values));

  function startTimer(name, action, milliseconds, args) {
    const engine = host.engine();
    if (!("timers" in engine))
      throw new own.TypeError("setTimeout and setInterval need engine.timers, which this game lacks");
    const callback = args.length > 0 && typeof action === "function" ? () => action(...args) : action;
    return engine.timers[name](milliseconds > 0 ? milliseconds / 1000 : 0, callback);
  }

  const globals = {
    console: {
      log: logger("info"),
      info: logger("info"),
      debug: logger("info"),
      warn: logger("warn"),
      error: logger("error"),
      assert(condition, ...values) {
        if (!condition)
          host.log("error", values.length > 0 ? `Assertion failed: ${format(values)}` : "Assertion failed");
      },
    },
    performance: { now: () => host.time() * 1000, timeOrigin: 0 },
    setTimeout: (action, milliseconds, ...args) => startTimer("after", action, milliseconds, args),
    setInterval: (action, milliseconds, ...args) => startTimer("every", action, milliseconds, args),
    clearTimeout: (timer) => void timer?.cancel?.(),
    clearInterval: (timer) => void timer?.cancel?.(),
    queueMicrotask: (action) => void Promise.resolve().then(() => action()),
  };
  for (const name in globals) {
    defineProperty(globalThis, name, { value: globals[name], writable: true, configurable: true });
  }

  const isNumber = (key) => `${+key}` === key;

  return {
    /**
     * The end of the prototype chain of an interface, a handle or a class. Only what that lacks gets
     * this far, so its own members cost nothing extra.
     */
    guard: (owner, isClass, getItem, setItem) =>
      new own.Proxy(create(isClass ? functionPrototype : objectPrototype), {
        __proto__: null,
        get(builtIns, key, receiver) {
          if (typeof key === "symbol" || key in builtIns) return get(builtIns, key, receiver);
          if (getItem && isNumber(key)) return apply(getItem, receiver, [+key]);
          if (key === "then" || key === "toJSON") return undefined; // the language itself looks for these
          host.missing(owner, key);
          return getItem ? apply(getItem, receiver, [key]) : undefined;
        },
        set(_builtIns, key, value, receiver) {
          if (typeof key === "symbol") return false;
          if (!setItem) host.refuse(owner, key);
          if (!isNumber(key)) host.missing(owner, key);
          apply(setItem, receiver, [isNumber(key) ? +key : key, value]);
          return true;
        },
      }),

    newClass(name, prototype, statics, construct) {
      function Class(...args) {
        if (!construct) throw new own.TypeError(`${name} has no constructor: the engine makes each one`);
        return apply(construct, undefined, args);
      }
      defineProperty(Class, "name", { __proto__: null, value: name });
      defineProperty(Class, "prototype", { __proto__: null, value: prototype, writable: false });
      setPrototypeOf(Class, statics);
      return Class;
    },

    /** A bad argument throws at once, like that of any other call. */
    awaitable: (name, thunk, isMethod) =>
      ({
        [name](...args) {
          const all = isMethod ? [undefined, this] : [undefined];
          const promise = new own.Promise((resume) => {
            all[0] = resume;
          });
          for (let index = 0; index < args.length; index++) all[all.length] = args[index];
          apply(thunk, undefined, all);
          return promise;
        },
      })[name],

    newBytes: (length) => new own.Uint8Array(length),

    show(value) {
      try {
        return typeof value === "string" ? JSON.stringify(value) : format([value]);
      } catch {
        return "a value that cannot be shown";
      }
    },
  };
};
