// State and callbacks, cut down to what a panel can show.
import type { CallbackInfo, Host } from "../../engine/host.js";
import { withHandleNames } from "../../engine/inspect.js";
import { WorldEntity } from "../../engine/world/entity.js";
import { messageOf } from "../../host/errors.js";
import type { StateRow } from "../protocol.js";
import { EntityRows, entitiesOf } from "./entity-rows.js";
import { type HandleRows, valueRows } from "./value-rows.js";

const ROWS_PER_SCRIPT = 600;
const CALLBACK_ROWS = 300;
/** More callbacks than this from one line share a row. */
const ROWS_PER_LINE = 8;

/** `opened` has the folds that the page has open. */
export function stateRows(host: Host, opened: ReadonlySet<string>): StateRow[] {
  const { core, scripts } = host.engine;
  const entities = new EntityRows(opened);
  const handles: HandleRows = {
    has: (value) => core.handles.typeOf(value) !== undefined,
    rowsOf(key, handle, depth) {
      const text = withHandleNames(core, handle) as string;
      if (handle instanceof WorldEntity) return entities.ofEntity(handle, key, text, depth);
      return [{ depth, key, kind: "constant", text }];
    },
  };
  const ofScripts = host.stats().scripts.flatMap(({ name, running }) => {
    const note = (text: string): StateRow[] => [{ depth: 0, key: name, kind: "note", text }];
    if (!running) return note("stopped");
    if (core.calls.depth > 0) return note("see the debugger's variables");
    try {
      const script = scripts.get(name);
      // Looking allocates in the script, and a replay without the look could then differ.
      const state = script.unobserved(() => script.use((sandbox) => sandbox.state())) ?? null;
      return state === null ? note("no state") : valueRows(name, state, 0, ROWS_PER_SCRIPT, handles);
    } catch (error) {
      return note(messageOf(error));
    }
  });
  return [...ofScripts, ...entities.ofWorld(entitiesOf(host.engine))];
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
