// structuredClone. It keeps its own stack, so that a long chain of objects does not use up the script's.
// biome-ignore-all lint/complexity/noArguments: the standards tell a missing argument from undefined
(shared, host) => {
  const { own, array, buffer, define, exception, getOwnPropertyDescriptor, isObject, map, numbers, set, view } = shared;
  const ERRORS = {
    __proto__: null,
    EvalError: 1,
    RangeError: 1,
    ReferenceError: 1,
    SyntaxError: 1,
    TypeError: 1,
    URIError: 1,
  };

  function refuse(message) {
    throw exception(`structuredClone: ${message}`, "DataCloneError");
  }

  function refuseValue(value) {
    refuse(`a value of the type ${host.typeName(value)} cannot be cloned`);
  }

  function checkAttached(source) {
    if (buffer.detached(source)) refuse("an ArrayBuffer is detached");
  }

  /** An object whose parts are still to be copied: `read` gives each, and `write` takes its copy. */
  const filling = (source, copy, parts, read, write) => ({
    source,
    copy,
    parts,
    read,
    write,
    at: 0,
    key: undefined,
    length: 0,
  });
  const ABSENT = {};

  /** A getter may have deleted a later property. */
  const readProperty = ({ source }, key) => (getOwnPropertyDescriptor(source, key) ? source[key] : ABSENT);
  const readItem = (_, item) => item;

  function writeProperty({ copy }, value, key) {
    // Assigning would call an inherited setter, or fail on what is frozen.
    if (key in copy) define(copy, key, value, true);
    else copy[key] = value;
  }

  function writeEntry(entries, value) {
    if (entries.at % 2 === 1) entries.key = value;
    else map.set(entries.copy, entries.key, value);
  }

  const writeMember = ({ copy }, value) => set.add(copy, value);
  const writeCause = ({ copy }, value) => define(copy, "cause", value);

  function copyProperties(source, copy, { open }) {
    array.push(open, filling(source, copy, shared.keys(source), readProperty, writeProperty));
    return copy;
  }

  function copyView(source, walk, View, { buffer: bufferOf, byteOffset }, length) {
    const store = begin(bufferOf(source), walk);
    return new View(store, byteOffset(source), host.tracksLength(source) ? undefined : length(source));
  }

  function ownValue(object, key) {
    const property = getOwnPropertyDescriptor(object, key);
    return property && getOwnPropertyDescriptor(property, "value") ? [property.value] : [];
  }

  const boxed = (kind) => (source) => own.Object(kind.valueOf(source));

  /** By what `host.kindOf` gives. */
  const COPIERS = {
    object(source, walk) {
      // What a URL or an EventTarget holds is in no property.
      if (shared.CONTENTS in source) refuseValue(source);
      return copyProperties(source, {}, walk);
    },
    array(source, walk) {
      const copy = copyProperties(source, [], walk);
      walk.open[walk.open.length - 1].length = source.length;
      return copy;
    },
    map(source, { open }) {
      const entries = filling(source, new own.Map(), [], readItem, writeEntry);
      map.forEach(source, (value, key) => array.push(entries.parts, key, value));
      array.push(open, entries);
      return entries.copy;
    },
    set(source, { open }) {
      const members = filling(source, new own.Set(), [], readItem, writeMember);
      set.forEach(source, (member) => array.push(members.parts, member));
      array.push(open, members);
      return members.copy;
    },
    error(source, { open }) {
      const { name, stack } = source;
      const message = ownValue(source, "message");
      const copy = shared.need("exception").isException(source)
        ? exception(source.message, name)
        : new own[typeof name === "string" && name in ERRORS ? name : "Error"](
            message.length > 0 ? `${message[0]}` : undefined,
          );
      define(copy, "stack", typeof stack === "string" ? stack : undefined);
      array.push(open, filling(source, copy, ownValue(source, "cause"), readItem, writeCause));
      return copy;
    },
    buffer(source) {
      checkAttached(source);
      const options = buffer.resizable(source) ? { maxByteLength: buffer.maxByteLength(source) } : undefined;
      const copy = new own.ArrayBuffer(buffer.byteLength(source), options);
      numbers.set(new own.Uint8Array(copy), new own.Uint8Array(source));
      return copy;
    },
    shared: (source) => source,
    view: (source, walk) => copyView(source, walk, own.DataView, view, view.byteLength),
    numbers: (source, walk) =>
      copyView(source, walk, own[numbers[shared.toStringTag](source)], numbers, numbers.length),
    date: (source) => new own.Date(shared.date.getTime(source)),
    pattern: (source) => new own.RegExp(source),
    number: boxed(shared.number),
    string: boxed(shared.string),
    boolean: boxed(shared.boolean),
    bigint: boxed(shared.bigint),
  };

  /** Gives the copy, whose own parts may come later. */
  function begin(value, walk) {
    if (typeof value === "symbol" || typeof value === "function") refuseValue(value);
    if (typeof value !== "object" || value === null) return value;
    let copy = map.get(walk.copies, value);
    if (copy) return copy;
    copy = COPIERS[host.kindOf(value) ?? refuseValue(value)](value, walk);
    map.set(walk.copies, value, copy);
    return copy;
  }

  function clone(value) {
    const open = [];
    const walk = { open, copies: new own.Map() };
    const result = begin(value, walk);
    while (open.length > 0) {
      const top = open[open.length - 1];
      if (top.at < top.parts.length) {
        const part = top.parts[top.at++];
        const item = top.read(top, part);
        if (item !== ABSENT) top.write(top, begin(item, walk), part);
      } else {
        // Set first, it would make QuickJS store the items as slow properties.
        if (top.length > 0) top.copy.length = top.length;
        open.length--;
      }
    }
    return result;
  }

  function buffersIn(list) {
    if (!isObject(list)) throw new own.TypeError("structuredClone: transfer must be a list");
    const buffers = new own.Map();
    for (const each of list) {
      if (!isObject(each)) throw new own.TypeError("structuredClone: transfer must hold objects");
      if (host.kindOf(each) !== "buffer") refuse("only an ArrayBuffer can be transferred");
      if (map.get(buffers, each)) refuse("an ArrayBuffer is twice in transfer");
      map.set(buffers, each, each);
    }
    return buffers;
  }

  return {
    structuredClone(value, options = undefined) {
      shared.requires("structuredClone", 1, arguments.length);
      const { transfer } = shared.optionsOf("structuredClone", options);
      if (transfer === undefined) return clone(value);
      const buffers = buffersIn(transfer);
      const copy = clone(value);
      map.forEach(buffers, checkAttached);
      map.forEach(buffers, (each) => buffer.transfer(each, 0));
      return copy;
    },
  };
};
