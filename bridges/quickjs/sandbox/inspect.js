// Formats the arguments of console.log, much as Node does. It is compiled when first needed.
(handleId) => {
  const [DEEPEST, MOST_ITEMS, LINE_WIDTH] = [4, 100, 80];
  const CONTENTS = Symbol.for("trestle.contents");

  function show(value, parents) {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (Object(value) !== value) return Object.is(value, -0) ? "-0" : String(value);
    if (handleId(value) || value instanceof RegExp) return String(value);
    if (typeof value === "function") return `[Function: ${value.name || "(anonymous)"}]`;
    if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
    if (value instanceof Error) return parents.length > 0 ? `[${value}]` : `${value}\n${ownFrames(value)}`.trimEnd();
    if (parents.includes(value)) return "[Circular]";

    const name = Object.getPrototypeOf(value)?.constructor?.name ?? "Object";
    if (parents.length > DEEPEST) return `[${name}]`;
    const inner = (item) => show(item, [...parents, value]);
    if (Array.isArray(value)) return group("[", items(value, value.length, inner), "]");
    if (ArrayBuffer.isView(value) && "length" in value) {
      return group(`${name}(${value.length}) [`, items(value, value.length, inner), "]");
    }
    if (value instanceof Set) return group(`${name}(${value.size}) {`, items(value, value.size, inner), "}");
    if (value instanceof Map) {
      const entry = ([key, item]) => `${inner(key)} => ${inner(item)}`;
      return group(`${name}(${value.size}) {`, items(value, value.size, entry), "}");
    }
    const shown = withContents(value);
    const keys = Object.keys(shown);
    const field = (key) => {
      const property = Object.getOwnPropertyDescriptor(shown, key);
      const label = /^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key);
      return `${label}: ${"value" in property ? inner(property.value) : "[Getter]"}`;
    };
    return group(name === "Object" ? "{" : `${name} {`, items(keys, keys.length, field), "}");
  }

  /** What a URL or an event holds is in no property. Their methods throw for a prototype. */
  function withContents(value) {
    try {
      const contents = Object.getPrototypeOf(value)?.[CONTENTS]?.call(value);
      return contents ? Object.defineProperties(contents, Object.getOwnPropertyDescriptors(value)) : value;
    } catch {
      return value;
    }
  }

  function ownFrames(error) {
    return String(error.stack ?? "").replace(/^.*\((<\w+>:.*|native)\)\n/gm, "");
  }

  function items(iterable, count, showItem) {
    const parts = [];
    for (const item of iterable) {
      if (parts.length === MOST_ITEMS) return [...parts, `… ${count - MOST_ITEMS} more`];
      parts.push(showItem(item));
    }
    return parts;
  }

  function group(open, parts, close) {
    if (parts.length === 0) return open + close;
    const line = `${open} ${parts.join(", ")} ${close}`;
    const fits = line.length <= LINE_WIDTH || (close === "]" && parts.every((part) => part.length < 12));
    if (fits && !line.includes("\n")) return line;
    return `${open}\n  ${parts.join(",\n").replaceAll("\n", "\n  ")}\n${close}`;
  }

  const plain = (value) => (typeof value === "string" ? value : show(value, []));
  const PLACEHOLDERS = {
    s: plain,
    d: (value) => plain(typeof value === "bigint" ? value : Number(value)),
    i: (value) => plain(typeof value === "bigint" ? value : Math.trunc(value)),
    f: (value) => plain(Number(value)),
    o: (value) => show(value, []),
    c: () => "",
  };

  return (values) => {
    const rest = [...values];
    const fill = (mark, letter) => {
      if (letter === "%") return "%";
      return rest.length > 0 ? PLACEHOLDERS[letter.toLowerCase()](rest.shift()) : mark;
    };
    const first = typeof rest[0] === "string" ? [rest.shift().replace(/%([sdifoOc%])/g, fill)] : [];
    return [...first, ...rest.map(plain)].join(" ");
  };
};
