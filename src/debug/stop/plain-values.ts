// Values that the host holds, and no script, as trees.
import { inspect, types } from "node:util";
import { type DebugValue, EvaluationError, type Members, type Variable } from "../../host/debug/frames.js";
import type { Script } from "../../host/script.js";
import { type Fn, INTEGER_RANGES } from "../../spec/model.js";

const ONE_LINE = { depth: 0, breakLength: Number.POSITIVE_INFINITY, maxArrayLength: 8, maxStringLength: 200 };

function readOnly(): never {
  throw new EvaluationError("This is a copy of what the engine holds, so it cannot be set here.");
}

export function withFields(fields: readonly Variable[], set: Members["set"] = readOnly): Members {
  return {
    itemCount: 0,
    fieldCount: fields.length,
    items: () => [],
    fields: (start, count) => fields.slice(start, start + count),
    set,
  };
}

/** It runs no getter. */
export function plainValue(value: unknown, script: Script): DebugValue {
  const leaf = (type: string, text: string): DebugValue => ({ ...withFields([]), type, text });
  if (typeof value === "string") return leaf("string", JSON.stringify(value));
  if (typeof value !== "object" || value === null) return leaf(typeof value, String(value ?? null));
  if (types.isProxy(value)) return leaf("object", "(evaluate it to read it)");
  const entry = script.handles.entryOf(value);
  if (entry?.type) return { ...leaf(entry.type.name, entry.type.name), handle: entry.id };
  const text = inspect(value, { ...ONE_LINE, customInspect: false });
  const isList = Array.isArray(value) || types.isTypedArray(value);
  const keys = isList ? [] : Object.keys(value);
  const member = (name: string): Variable => ({
    name,
    value: plainValue(Object.getOwnPropertyDescriptor(value, name)?.value, script),
  });
  const itemCount = isList ? value.length : 0;
  return {
    type: isList ? "list" : "map",
    text,
    itemCount,
    fieldCount: keys.length,
    items: (start, count) =>
      Array.from({ length: Math.min(count, itemCount - start) }, (_, at) => member(`${start + at}`)),
    fields: (start, count) => keys.slice(start, start + count).map(member),
    set: readOnly,
  };
}

/** A number or a truth value as any of the languages shows it, for the setter of a property. */
export function readLiteral(text: string, setter: Fn): number | boolean {
  const kind = setter.params[0]?.type.kind ?? "";
  const [number, range] = [Number(text), INTEGER_RANGES[kind as keyof typeof INTEGER_RANGES]];
  if (kind === "bool" && /^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  if (/^f\d+$/.test(kind) && Number.isFinite(number)) return number;
  if (range && Number.isInteger(number) && number >= range[0] && number <= range[1]) return number;
  const isSimple = range || /^(bool|f\d+)$/.test(kind);
  throw new EvaluationError(
    isSimple ? `"${setter.name}" is of type ${kind}, and ${text} is not.` : `Assign "${setter.name}" in the console.`,
  );
}
