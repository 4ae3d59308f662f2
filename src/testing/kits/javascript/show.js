// Values as text for a failed comparison. Keys are sorted, so that only real differences show.
import { bytes, keysOf } from "./equality.js";
import { contentsOf, difference, handleId, isObject } from "./host.js";

const [WIDTH, DEEPEST, MOST_VALUES] = [80, 20, 20_000];

/** An object with a text under this key is shown as that. */
export const SHOWN_AS = Symbol("shown as");

/** On one line, which is cut if it is long. */
export function show(value) {
  const text = flat(outline(value, [], { left: WIDTH }));
  return (text.length > WIDTH ? `${text.slice(0, WIDTH)}…` : text).toWellFormed();
}

/** The difference, to follow a heading that has both values. It is empty where it would add nothing. */
export function contrast(expected, actual) {
  const [before, after] = [expected, actual].map((value) =>
    typeof value === "string"
      ? value.split(/(?<=\n)/).map((line) => JSON.stringify(line))
      : lines(outline(value, [], { left: MOST_VALUES }), true),
  );
  if (before.join() === after.join()) return hiddenDifference(expected, actual);
  if ([before, after].every((text) => text.length === 1 && text[0].length <= WIDTH)) return "";
  return `\n${difference(before.join("\n").toWellFormed(), after.join("\n").toWellFormed())}`;
}

/** A long list, such as the pixels of a screen, may differ only after the part that is shown. */
function hiddenDifference(expected, actual) {
  const length = [expected, actual].every(isObject) ? Math.max(expected.length, actual.length) : 0;
  for (let index = 0; index < length; index++) {
    if (Object.is(expected[index], actual[index])) continue;
    const [wanted, found] = [show(expected[index]), show(actual[index])];
    if (wanted !== found) return `\nThey differ at [${index}]: expected ${wanted}, got ${found}`;
  }
  return "\nThey look alike, but differ in identity or in a part that is not shown.";
}

/** A text, or `{ open, parts, close }`, where each part is a label and an outline. */
function outline(value, parents, budget) {
  budget.left--;
  const leaf = leafText(value);
  if (leaf !== undefined) return leaf;
  if (parents.includes(value)) return "[Circular]";
  const name = Object.getPrototypeOf(value)?.constructor?.name ?? "[no prototype]";
  if (parents.length > DEEPEST) return `[${name}]`;

  const path = [...parents, value];
  const inner = (item) => outline(item, path, budget);
  const parts = [];
  const add = (items, partOf) => {
    for (const item of items) {
      if (budget.left <= 0) return parts.push(["", "…"]);
      parts.push(partOf(item));
    }
  };
  const isBytes = value instanceof ArrayBuffer || value instanceof DataView;
  const isList = Array.isArray(value) || ArrayBuffer.isView(value) || isBytes;
  const list = isBytes ? bytes(value) : value;
  if (isList) add(list.keys(), (index) => ["", inner(index in list ? list[index] : { [SHOWN_AS]: "<empty>" })]);
  else if (value instanceof Set) add(value, (item) => ["", inner(item)]);
  else if (value instanceof Map) add(value, ([key, item]) => [`${flat(inner(key))} => `, inner(item)]);
  if (value instanceof Set || value instanceof Map) parts.sort((a, b) => order(flatPart(a), flatPart(b)));

  add(Object.entries(contentsOf(value) ?? {}), ([key, item]) => [`${key}: `, inner(item)]);

  const keys = keysOf(value).filter((key) => !isList || !/^\d+$/.test(String(key)));
  if (value instanceof Error && "cause" in value && !keys.includes("cause")) keys.push("cause");
  keys.sort((a, b) => order(String(a), String(b)));
  add(keys, (key) => [`${keyText(key)}: `, inner(read(value, key))]);

  if (value instanceof Error) {
    const title = `[${value.name}: ${value.message}]`;
    return parts.length > 0 ? { open: `${title} {`, parts, close: "}" } : title;
  }
  const title = name === "Object" || name === "Array" ? "" : `${name} `;
  return { open: title + (isList ? "[" : "{"), parts, close: isList ? "]" : "}" };
}

function leafText(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return `[Function ${value.name || "(anonymous)"}]`;
  if (!isObject(value)) return Object.is(value, -0) ? "-0" : String(value);
  if (handleId(value) || value instanceof RegExp) return String(value);
  if (SHOWN_AS in value) return value[SHOWN_AS];
  if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
  const box = [Number, String, Boolean].find((kind) => value instanceof kind);
  return box && `[${box.name}: ${leafText(value.valueOf())}]`;
}

function read(object, key) {
  try {
    return object[key];
  } catch {
    return { [SHOWN_AS]: "[a getter that throws]" };
  }
}

const order = (a, b) => (a < b ? -1 : Number(a > b));
const flatPart = ([label, item]) => label + flat(item);

function keyText(key) {
  if (typeof key === "symbol") return `[${String(key)}]`;
  return /^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key);
}

function flat(node) {
  if (typeof node === "string") return node;
  const { open, parts, close } = node;
  return parts.length > 0 ? `${open} ${parts.map(flatPart).join(", ")} ${close}` : open + close;
}

function lines(node, isOpen = false) {
  const line = flat(node);
  if (typeof node === "string" || node.parts.length === 0 || (!isOpen && line.length <= WIDTH)) return [line];
  const inner = node.parts.flatMap(([label, item]) =>
    lines(item).map((text, index) => `  ${index === 0 ? label : ""}${text}`),
  );
  return [node.open, ...inner, node.close];
}
