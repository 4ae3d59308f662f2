// Runs before the script. It sets up the globals that are not part of the language, and gives the
// bridge the few functions that are simplest in JavaScript. A script can replace any built-in, so
// those that these rely on are taken here.
(host, addGlobals) => {
  const own = { Proxy, TypeError, Uint8Array };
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

  const [counts, stopwatches] = [create(null), create(null)];
  const logTime = (label = "default") => {
    const elapsed = Math.round((host.time() - stopwatches[label]) * 1000);
    if (label in stopwatches) host.log("info", `${label}: ${elapsed} ms of game time`);
    else host.log("warn", `console.time has not started "${label}"`);
  };

  // As bundlers give it to a page. With no `versions.node`, and `browser` set, a library does not take this for Node.
  const process = {
    title: "browser",
    browser: true,
    env: { NODE_ENV: "development" },
    argv: [],
    version: "",
    versions: {},
    cwd: () => "/",
    nextTick: (action, ...args) => void Promise.resolve().then(() => action(...args)),
    emit: () => false,
    listeners: () => [],
  };
  for (const name of ["on", "once", "off", "addListener", "removeListener", "removeAllListeners"]) {
    process[name] = () => process;
  }

  const globals = {
    self: globalThis,
    global: globalThis,
    process,
    console: {
      log: logger("info"),
      info: logger("info"),
      debug: logger("info"),
      warn: logger("warn"),
      error: logger("error"),
      dir: (value) => host.log("info", format([value])),
      table: (value) => host.log("info", format([value])),
      trace: logger("info"),
      group: logger("info"),
      groupCollapsed: logger("info"),
      groupEnd() {},
      clear() {},
      count(label = "default") {
        counts[label] = (counts[label] ?? 0) + 1;
        host.log("info", `${label}: ${counts[label]}`);
      },
      countReset: (label = "default") => void delete counts[label],
      time(label = "default") {
        stopwatches[label] = host.time();
      },
      timeLog: logTime,
      timeEnd(label = "default") {
        logTime(label);
        delete stopwatches[label];
      },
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

  addGlobals(host, globals.setTimeout);

  // TypeScript's `using` calls the methods of these names. A polyfill may still assign its own.
  for (const name of ["dispose", "asyncDispose"]) {
    defineProperty(Symbol, name, { value: Symbol(`Symbol.${name}`), writable: true, configurable: true });
  }

  const isNumber = (key) => `${+key}` === key;

  /**
   * The end of the prototype chain of an interface, a handle or a class. Only what that lacks gets
   * this far, so its own members cost nothing extra.
   */
  const newGuard = (isClass, getItem, setItem) =>
    new own.Proxy(create(isClass ? functionPrototype : objectPrototype), {
      __proto__: null,
      get(builtIns, key, receiver) {
        if (typeof key === "symbol" || key in builtIns) return get(builtIns, key, receiver);
        if (getItem && isNumber(key)) return apply(getItem, receiver, [+key]);
        if (key === "then" || key === "toJSON") return undefined; // the language itself looks for these
        host.missing(receiver, key);
        return getItem ? apply(getItem, receiver, [key]) : undefined;
      },
      set(_builtIns, key, value, receiver) {
        if (typeof key === "symbol") return false;
        if (!setItem) host.refuse(receiver, key);
        if (!isNumber(key)) host.missing(receiver, key);
        apply(setItem, receiver, [isNumber(key) ? +key : key, value]);
        return true;
      },
    });

  return {
    newGuard,
    guard: newGuard(false),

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

    // For a reload, which changes these from outside.
    deleteProperty: Reflect.deleteProperty,
    promiseThen: Promise.prototype.then,
    ...Object.fromEntries(
      [Map, Set, WeakMap, WeakSet].flatMap(({ name, prototype }) => [
        [`addTo${name}`, functionPrototype.call.bind(prototype.set ?? prototype.add)],
        [`deleteFrom${name}`, functionPrototype.call.bind(prototype.delete)],
      ]),
    ),
    /** All that it captures is a key which no script can name. */
    hiddenKey: new (class {
      #key;
      has(object) {
        return #key in object;
      }
    })().has,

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
