// `require` and `module`. It is loaded with the first CommonJS file, and gives the function that makes the `import.meta`
// of such a file's top level: see commonjs/top-level.ts.
(host) => {
  const { apply, defineProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;
  const { isArray } = Array;
  const { isView } = ArrayBuffer;
  /** What every function has, and nobody exports. */
  const BUILT_IN = { __proto__: null, arguments: true, caller: true, length: true, name: true, prototype: true };

  /** The `module` of each file that is running, the outermost first. */
  const running = { __proto__: null };
  /** For a file in a cycle, the one through which that was entered. A reload must enter it there again. */
  const entrances = { __proto__: null };
  const views = new WeakMap();

  /** As in Node, code that was compiled from `import` can tell that this was an ES module. */
  function viewOf(namespace) {
    if (!("default" in namespace) || "__esModule" in namespace) return namespace;
    if (!views.has(namespace)) {
      const view = { __proto__: null, __esModule: true };
      for (const name in namespace) defineProperty(view, name, { enumerable: true, get: () => namespace[name] });
      views.set(namespace, view);
    }
    return views.get(namespace);
  }

  function load(file) {
    if (!(file in running)) {
      const loaded = host.load(file);
      return "namespace" in loaded ? viewOf(loaded.namespace) : loaded.exports;
    }
    let isInside = false;
    for (const each in running) {
      if (isInside) entrances[each] ??= file;
      isInside ||= each === file;
    }
    return running[file].exports;
  }

  function requireFor(file) {
    function resolve(specifier) {
      if (typeof specifier !== "string") throw new TypeError("require takes the name of a module, as a string");
      try {
        return host.resolve(file, specifier);
      } catch (error) {
        error.code = "MODULE_NOT_FOUND";
        throw error;
      }
    }
    const require = (specifier) => load(resolve(specifier));
    require.resolve = resolve;
    return require;
  }

  function namedIn(exports) {
    const named = { __proto__: null };
    const isFunction = typeof exports === "function";
    if (!isFunction && (typeof exports !== "object" || exports === null || isArray(exports) || isView(exports))) {
      return named;
    }
    for (const name of ownKeys(exports)) {
      if (typeof name !== "string" || name === "default") continue;
      // A hidden getter is most often there to warn of an old name. A class's static methods are hidden too, and wanted.
      const property = getOwnPropertyDescriptor(exports, name);
      if (!property?.enumerable && (property?.get || (isFunction && name in BUILT_IN))) continue;
      try {
        named[name] = exports[name];
      } catch {
        named[name] = undefined; // as in Node: nobody may want what this getter fails to give
      }
    }
    return named;
  }

  return (file, folder, isMain, body) => ({
    run() {
      if (file in entrances && !host.hasRun(file)) load(entrances[file]);
      if (host.hasRun(file)) return load(file);
      const require = requireFor(file);
      const module = { id: file, filename: file, exports: {}, loaded: false, parent: isMain ? null : {}, require };
      require.main = isMain ? module : undefined;
      running[file] = module;
      try {
        apply(body, module.exports, [module.exports, require, module, file, folder]);
      } finally {
        delete running[file];
      }
      module.loaded = true;
      return module.exports;
    },

    named() {
      if (!host.isImported(file)) return {};
      const named = namedIn(load(file));
      host.publish(file, named);
      return named;
    },
  });
};
