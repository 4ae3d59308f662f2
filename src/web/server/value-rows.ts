// A value as the rows of a tree, cut down to what a panel can show.
import type { StateRow } from "../protocol.js";
import { shortened } from "./journal.js";

const ITEMS_PER_GROUP = 100;
export const TEXT_CHARACTERS = 200;

/** The handles that a value may hold. */
export interface HandleRows {
  has(value: object): boolean;
  rowsOf(key: string, handle: object, depth: number): StateRow[];
}

/** `room` is how many rows its items may take. They share it, so that one large list cannot hide its neighbours. */
export function valueRows(name: string, value: unknown, depth: number, room: number, handles?: HandleRows): StateRow[] {
  const key = shortened(name, TEXT_CHARACTERS);
  if (!isGroup(value)) return [{ depth, key, ...describe(value ?? null) }];
  if (handles?.has(value)) return handles.rowsOf(key, value, depth);
  const isList = Array.isArray(value);
  const keys = isList ? Object.keys(value.slice(0, ITEMS_PER_GROUP)) : Object.keys(value).sort();
  const size = isList ? value.length : keys.length;
  const shown = keys.slice(0, Math.min(ITEMS_PER_GROUP, room));
  const items = shown.map((each) => (value as Record<string, unknown>)[each]);
  const groups = items.filter((item) => isGroup(item) && !handles?.has(item));
  const share = Math.floor((room - shown.length) / Math.max(groups.length, 1));
  const text = counted(size, isList ? "item" : "field");
  const rows: StateRow[] = [{ depth, key, kind: shown.length > 0 ? "group" : "note", text }];
  for (const [index, each] of shown.entries()) rows.push(...valueRows(each, items[index], depth + 1, share, handles));
  if (shown.length > 0 && shown.length < size) {
    rows.push({ depth: depth + 1, key: "…", kind: "note", text: `${size - shown.length} more` });
  }
  return rows;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function numberText(value: number | bigint): string {
  return String(typeof value === "bigint" || Number.isInteger(value) ? value : Number(value.toPrecision(7)));
}

function isGroup(value: unknown): value is object {
  return typeof value === "object" && value !== null && !(value instanceof Uint8Array);
}

function describe(value: unknown): Pick<StateRow, "kind" | "text"> {
  if (value instanceof Uint8Array) return { kind: "note", text: `${value.length} bytes` };
  if (typeof value === "string") return { kind: "string", text: JSON.stringify(shortened(value, TEXT_CHARACTERS)) };
  if (typeof value === "number" || typeof value === "bigint") return { kind: "number", text: numberText(value) };
  return { kind: "constant", text: String(value) };
}
