// State and callbacks, cut down to what a panel can show.
import type { CallbackInfo, Host } from "../../engine/host.js";
import type { Data } from "../../host/data.js";
import { messageOf } from "../../host/errors.js";
import type { StateRow } from "../protocol.js";
import { shortened } from "./journal.js";

const ROWS_PER_SCRIPT = 600;
const ITEMS_PER_GROUP = 100;
const TEXT_CHARACTERS = 200;
/** How `host.state` shows a handle. */
const HANDLE_NAME = /^<[A-Z]\w{0,60} \d{1,10}>$/;
const CALLBACK_ROWS = 300;
/** More callbacks than this from one line share a row. */
const ROWS_PER_LINE = 8;

export function stateRows(host: Host): StateRow[] {
  return host.stats().scripts.flatMap(({ name, running }) => {
    const note = (text: string): StateRow[] => [{ depth: 0, key: name, kind: "note", text }];
    if (!running) return note("stopped");
    try {
      // Looking allocates in the script, and a replay without the look could then differ.
      const state = host.engine.scripts.get(name).unobserved(() => host.state(name));
      return state === null ? note("no state") : rowsOf(name, state, 0, ROWS_PER_SCRIPT);
    } catch (error) {
      return note(messageOf(error));
    }
  });
}

/** `room` is how many rows its items may take. They share it, so that one large list cannot hide its neighbours. */
function rowsOf(name: string, value: Data, depth: number, room: number): StateRow[] {
  const key = shortened(name, TEXT_CHARACTERS);
  if (!isGroup(value)) return [{ depth, key, ...describe(value) }];
  const isList = Array.isArray(value);
  const keys = isList ? Object.keys(value.slice(0, ITEMS_PER_GROUP)) : Object.keys(value).sort();
  const size = isList ? value.length : keys.length;
  const shown = keys.slice(0, Math.min(ITEMS_PER_GROUP, room));
  const items = shown.map((each) => (value as Record<string, Data>)[each] as Data);
  const share = Math.floor((room - shown.length) / Math.max(items.filter(isGroup).length, 1));
  const text = `${size} ${isList ? "item" : "field"}${size === 1 ? "" : "s"}`;
  const rows: StateRow[] = [{ depth, key, kind: shown.length > 0 ? "group" : "note", text }];
  for (const [index, each] of shown.entries()) rows.push(...rowsOf(each, items[index] as Data, depth + 1, share));
  if (shown.length > 0 && shown.length < size) {
    rows.push({ depth: depth + 1, key: "…", kind: "note", text: `${size - shown.length} more` });
  }
  return rows;
}

function isGroup(value: Data): value is Data[] | Record<string, Data> {
  return typeof value === "object" && value !== null && !(value instanceof Uint8Array);
}

function describe(value: Data): Pick<StateRow, "kind" | "text"> {
  if (value instanceof Uint8Array) return { kind: "note", text: `${value.length} bytes` };
  if (typeof value === "string" && HANDLE_NAME.test(value)) return { kind: "constant", text: value };
  if (typeof value === "string") return { kind: "string", text: JSON.stringify(shortened(value, TEXT_CHARACTERS)) };
  if (typeof value === "boolean" || value === null) return { kind: "constant", text: String(value) };
  const isExact = typeof value === "bigint" || Number.isInteger(value);
  return { kind: "number", text: String(isExact ? value : Number((value as number).toPrecision(7))) };
}

export function callbackRows(host: Host): (CallbackInfo & { count: number })[] {
  const byLine = new Map<string, CallbackInfo[]>();
  for (const callback of host.callbacks()) {
    const key = [callback.script, callback.function, callback.file, callback.line].join("\n");
    const group = byLine.get(key) ?? [];
    byLine.set(key, group);
    group.push(callback);
  }
  const rows = [...byLine.values()].flatMap((group) =>
    group.length > ROWS_PER_LINE
      ? { ...(group[0] as CallbackInfo), count: group.length }
      : group.map((callback) => ({ ...callback, count: 1 })),
  );
  return rows.slice(0, CALLBACK_ROWS);
}
