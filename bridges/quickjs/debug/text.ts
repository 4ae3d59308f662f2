// A value in one short line. Nothing here runs the script's code.
import { INNER_CHARACTERS, preview, TEXT_CHARACTERS } from "../../../src/host/debug/trees.js";
import type { StackFrame } from "../../../src/host/errors.js";
import type { Value } from "../../../src/host/values/values.js";
import { BUFFER, CLASS, OBJECT, PROMISE, PROPERTY, REG_EXP, STRING, TAG } from "../binary/layout.js";
import { isIdentifier } from "../closures.js";
import type { ObjectPointer } from "../heap.js";
import { isCollection } from "../members.js";
import type { Parts } from "./parts.js";
import { descriptionOf, entriesOf, itemsOf, propertiesOf, type Slot } from "./slots.js";

/** The most characters of an error's message, or of a pattern. */
const LINE_WIDTH = 80;
/** By their bits in a compiled pattern. */
const PATTERN_FLAGS = { d: 64, g: 1, i: 2, m: 4, s: 8, u: 16, v: 256, y: 32 };

/** As an uncaught exception's message would be. */
export function messageOf(parts: Parts, thrown: Value, frames: readonly StackFrame[]): string {
  const { heap, errors } = parts;
  const isError = heap.classOf(heap.object(thrown)) === CLASS.error;
  return isError ? errors.read(thrown, frames)[0] : `uncaught ${textOf(parts, thrown)}`;
}

export function typeOf({ heap, values }: Parts, value: Value): string {
  return heap.tag(value) === TAG.uninitialized ? "uninitialized" : values.typeName(value);
}

/** A container that is inside another shows none of its members. */
export function textOf(parts: Parts, value: Value, isInside = false): string {
  const { heap, strings, values } = parts;
  const tag = heap.tag(value);
  if (tag === TAG.object) return objectText(parts, value, isInside);
  if (tag === TAG.uninitialized) return "<uninitialized>";
  if (tag === TAG.symbol) return `Symbol(${descriptionOf(parts, heap.word(value))})`;
  if (values.isAbsent(value)) return values.typeName(value);
  if (strings.length(value) >= 0) {
    const most = isInside ? INNER_CHARACTERS : TEXT_CHARACTERS;
    return JSON.stringify(strings.readStart(value, most)) + (strings.length(value) > most ? "…" : "");
  }
  const primitive = values.boolean(value) ?? values.number(value);
  return typeof primitive === "bigint" ? `${primitive}n` : Object.is(primitive, -0) ? "-0" : String(primitive);
}

function objectText(parts: Parts, value: Value, isInside: boolean): string {
  const { heap, values } = parts;
  const [object, type] = [heap.word(value), values.typeName(value)];
  const classId = heap.classOf(object);
  const special = specialText(parts, value, object, type);
  if (special !== undefined) return special;

  const show = ({ text, place }: Slot): string => text ?? textOf(parts, place as Value, true);
  const items = itemsOf(parts, object);
  if (classId === CLASS.array || classId === CLASS.arguments || values.typedView(object)) {
    const name = `${type === "array" ? "Array" : type}(${items.count})`;
    if (isInside) return name;
    return `${classId === CLASS.array ? "" : `${name} `}[${joined(items.count, (index) => show(items.at(index)))}]`;
  }
  if (isCollection(classId)) {
    const entries = entriesOf(parts, object, (key) => textOf(parts, key, true));
    const count = items.count + entries.length;
    const member = (index: number, entry = entries[index]): string =>
      entry ? `${entry.name()} => ${show(entry)}` : show(items.at(index));
    return `${type}(${count})${isInside ? "" : ` {${joined(count, member)}}`}`;
  }
  const name = type === "object" ? "" : `${type} `;
  if (isInside) return `${name}{…}`;
  const fields = propertiesOf(parts, object, PROPERTY.enumerable);
  const field = (index: number): string => {
    const key = (fields[index] as Slot).name();
    return `${isIdentifier(key.replace(/^#/, "")) ? key : JSON.stringify(key)}: ${show(fields[index] as Slot)}`;
  };
  return `${name}{${joined(fields.length, field)}}`;
}

function specialText(parts: Parts, value: Value, object: ObjectPointer, type: string): string | undefined {
  const { heap, strings, values } = parts;
  const [classId, data] = [heap.classOf(object), object + OBJECT.data];
  if (classId === CLASS.proxy) return "Proxy";
  if (classId === CLASS.handle) return `[${type} handle ${values.handle(value)}]`;
  if (heap.isCallable(object)) return `[Function: ${values.textOf(object, "name", INNER_CHARACTERS) || "(anonymous)"}]`;
  if (classId === CLASS.error)
    return [type, values.textOf(object, "message", LINE_WIDTH)?.split("\n")[0]].filter(Boolean).join(": ");
  if (classId === CLASS.date) return new Date(heap.number(data) as number).toJSON() ?? "Invalid Date";
  if (classId === CLASS.promise) {
    return `${type} {<${["pending", "fulfilled", "rejected"][heap.word(heap.word(data) + PROMISE.state)]}>}`;
  }
  if (classId === CLASS.arrayBuffer) return `${type}(${heap.word(heap.word(data) + BUFFER.bytes)})`;
  if (classId === CLASS.regExp) {
    const bits = heap.runtime.u16[(heap.word(object + REG_EXP.program) + STRING.characters) >> 1] as number;
    const flags = Object.entries(PATTERN_FLAGS).flatMap(([letter, bit]) => (bits & bit ? letter : []));
    const pattern = heap.take(heap.push(heap.word(object + REG_EXP.pattern), TAG.string));
    return `/${strings.readStart(pattern, LINE_WIDTH)}/${flags.join("")}`;
  }
  const isBoxed = (classId >= CLASS.boxedNumber && classId <= CLASS.boxedSymbol) || classId === CLASS.boxedBigInt;
  return isBoxed ? `${type} {${textOf(parts, data, true)}}` : undefined;
}

function joined(count: number, member: (index: number) => string): string {
  function* members(): Generator<string> {
    for (let index = 0; index < count; index++) yield member(index);
  }
  return preview(members());
}
