// `data` as text for a person to read.
import type { Data } from "../host/data.js";

const WIDTH = 80;

export function isMap(value: Data): value is Record<string, Data> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Uint8Array);
}

export function showKey(key: string): string {
  return /^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key);
}

/** On one line, with keys sorted: equal values give equal text in every language. */
export function show(value: Data): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value instanceof Uint8Array) return `bytes(${Buffer.from(value).toString("hex")})`;
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
  if (!isMap(value)) return String(value);
  const fields = fieldsOf(value).map(([label, item]) => label + show(item));
  return `{${fields.join(", ")}}`;
}

/** With one item on each line, where that is asked for or one line would be too long. */
export function showLines(value: Data, open = true): string[] {
  if (typeof value === "string" && open) return value.split(/(?<=\n)/).map(show);
  const parts = Array.isArray(value) ? value.map((item): Field => ["", item]) : isMap(value) ? fieldsOf(value) : [];
  if (parts.length === 0 || (!open && fitsOneLine(value))) return [show(value)];
  const inner = parts.flatMap(([label, item]) =>
    showLines(item, false).map((line, index) => `  ${index === 0 ? label : ""}${line}`),
  );
  return Array.isArray(value) ? ["[", ...inner, "]"] : ["{", ...inner, "}"];
}

export function fitsOneLine(value: Data): boolean {
  return show(value).length <= WIDTH;
}

type Field = [label: string, item: Data];

function fieldsOf(map: Record<string, Data>): Field[] {
  return Object.keys(map)
    .sort()
    .map((key) => [`${showKey(key)}: `, map[key] as Data]);
}
