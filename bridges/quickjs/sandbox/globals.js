// Runs before the script, and names the globals of the web that are compiled when first read. Each file in globals/ is
// a function of `shared` and of its natives. A script may have replaced or frozen any built-in by then, so they use
// only those that are taken here: no method of an array or a string, and no iterator of one.
(host, after) => {
  const FILES = {
    url: ["URL", "URLSearchParams"],
    text: ["TextEncoder", "TextDecoder"],
    base64: ["atob", "btoa"],
    clone: ["structuredClone"],
    events: ["Event", "CustomEvent", "EventTarget"],
    abort: ["AbortController", "AbortSignal"],
    exception: ["DOMException"],
    crypto: ["crypto"],
  };

  const { apply, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys, setPrototypeOf } = Reflect;
  const own = { __proto__: null };
  for (const name of Object.getOwnPropertyNames(globalThis))
    if (/.(Error|Array)$/.test(name)) own[name] = globalThis[name];
  Object.assign(own, { ArrayBuffer, DataView, Date, Error, Map, Object, RegExp, Set });

  /** Methods and getters, as functions that take their object first. */
  function taken({ prototype }, ...names) {
    const free = ({ value, get }) => Function.prototype.call.bind(value ?? get);
    return Object.fromEntries(names.map((name) => [name, free(getOwnPropertyDescriptor(prototype, name))]));
  }

  const [loaded, global] = [{ __proto__: null }, globalThis];
  const need = (file) => {
    loaded[file] ??= host.loadGlobals(file, shared);
    return loaded[file];
  };
  const define = (object, key, value, enumerable = false, writable = true) =>
    defineProperty(object, key, { __proto__: null, value, enumerable, writable, configurable: true });
  const isObject = (value) => own.Object(value) === value;
  const { iterator, toStringTag } = Symbol;
  /** The method that gives what an instance holds, for the console and for the comparisons of tests. */
  const CONTENTS = Symbol.for("trestle.contents");
  const TypedArray = getPrototypeOf(Uint8Array);

  const shared = {
    own,
    need,
    define,
    isObject,
    assign: Object.assign,
    after,
    time: host.time,
    ...{ apply, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys, setPrototypeOf, keys: Object.keys },
    ...{ iterator, toStringTag, CONTENTS, iteratorPrototype: Iterator.prototype },
    array: taken(Array, "push", "sort"),
    string: taken(String, "slice", "toWellFormed", "valueOf"),
    number: taken(Number, "valueOf"),
    boolean: taken(Boolean, "valueOf"),
    bigint: taken(BigInt, "valueOf"),
    date: taken(Date, "getTime"),
    map: taken(Map, "get", "set", "forEach"),
    set: taken(Set, "add", "forEach"),
    buffer: taken(ArrayBuffer, "byteLength", "maxByteLength", "resizable", "detached", "transfer"),
    view: taken(DataView, "buffer", "byteOffset", "byteLength"),
    numbers: taken(TypedArray, "buffer", "byteOffset", "byteLength", "length", "set", toStringTag),

    /** It is reported as any rejection that nothing handles, when the callback has returned. */
    async report(error) {
      throw error;
    },

    exception: (message, name) => new (need("exception").DOMException)(message, name),

    requires(name, least, count) {
      if (count < least)
        throw new own.TypeError(`${name} needs ${least} argument${least > 1 ? "s" : ""}, got ${count}`);
    },

    optionsOf(name, value) {
      if (value === undefined || value === null) return { __proto__: null };
      if (!isObject(value)) throw new own.TypeError(`the options of ${name} must be an object`);
      return value;
    },

    /** Gives a class the attributes of one of the platform. */
    expose(Class, constants = {}) {
      for (let index = 0, names = ownKeys(constants); index < names.length; index++) {
        const constant = { __proto__: null, value: constants[names[index]], enumerable: true };
        defineProperty(Class, names[index], constant);
        defineProperty(Class.prototype, names[index], constant);
      }
      enumerate(Class);
      enumerate(Class.prototype);
      define(Class.prototype, toStringTag, Class.name, false, false);
      return Class;
    },
  };

  function enumerate(object) {
    for (let index = 0, keys = ownKeys(object); index < keys.length; index++) {
      const key = keys[index];
      const isFixture = typeof object === "function" ? key === "length" || key === "name" : key === "constructor";
      if (typeof key === "string" && !isFixture) defineProperty(object, key, { __proto__: null, enumerable: true });
    }
  }

  // A getter stays in its place, so that a reload sees no change in the globals. Only the script replaces one.
  for (const [file, names] of Object.entries(FILES)) {
    for (const name of names) {
      defineProperty(global, name, {
        get: () => need(file)[name],
        set(value) {
          define(this ?? global, name, value, true);
        },
        configurable: true,
      });
    }
  }
};
