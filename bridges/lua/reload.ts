// After a reload, points older closures at the new module-level variables and functions.
import { Heap } from "./heap.js";
import { Closure, INTEGER, LUA_FUNCTION, Node, TABLE, Upvalue } from "./layout.js";
import type { Lua } from "./lua.js";
import type { Native } from "./natives.js";
import { type Captured, Variables } from "./variables.js";

export function reloadNatives(lua: Lua): Record<string, Native> {
  const { runtime, tables, strings, frames } = lua;
  const heap = new Heap(lua);
  const variables = new Variables(lua, heap);

  /** The keys of a table that has only objects as keys, each with the address of its value. */
  function entriesOf(value: number): [key: number, value: number][] {
    const table = runtime.word(value);
    const entries: [number, number][] = [];
    for (let node = tables.nodes(table); node < tables.nodesEnd(table); node += Node.size) {
      if (!tables.isNil(node)) entries.push([runtime.word(node + Node.key), node]);
    }
    return entries;
  }

  /**
   * Gives older closures the UpVal of the new variable. If the new top level left that nil, they keep
   * what they have: `on_start` may have set it, and does not run again.
   */
  function shareVariables(newProtos: ReadonlySet<number>, finalValues: ReadonlyMap<string, number>): void {
    const upvalues = new Map<string, number>();
    const older: Captured[] = [];
    variables.forEach((captured) => {
      if (newProtos.has(captured.proto)) upvalues.set(`${captured.file}:${captured.key}`, runtime.word(captured.link));
      else older.push(captured);
    });
    const isNil = (upvalue: number): boolean => tables.isNil(runtime.word(upvalue + Upvalue.value));
    for (const { file, key, link } of older) {
      const name = `${file}:${key}`;
      const [own, shared, value] = [runtime.word(link), upvalues.get(name), finalValues.get(name)];
      if (shared !== undefined) {
        if (!isNil(shared) || isNil(own)) runtime.setWord(link, shared);
      } else if (value !== undefined) {
        // No new closure has captured it, so there is no new UpVal.
        runtime.copy(value, runtime.word(own + Upvalue.value));
        upvalues.set(name, own);
      }
    }
  }

  const isOfGame = (value: number): boolean =>
    runtime.tag(value) === TABLE ||
    (runtime.tag(value) === LUA_FUNCTION &&
      frames.fileOf(runtime.word(runtime.word(value) + Closure.proto)) !== undefined);

  return {
    /**
     * Takes the sets of the old and the new chunks, the new variables' values by "file:key", and the
     * successor of each old function and table. A full collection must have just ended.
     */
    repoint(thread) {
      const [oldChunks, newChunks, values, successors] = [0, 1, 2, 3].map((index) =>
        entriesOf(runtime.argument(thread, index)),
      );
      const newProtos = new Set<number>();
      for (const [chunk] of oldChunks ?? []) variables.mark(chunk);
      for (const [chunk] of newChunks ?? []) variables.mark(chunk, newProtos);
      shareVariables(newProtos, new Map(values?.map(([name, value]) => [strings.show(name), value])));

      const pairs = successors?.filter(
        ([old, value]) =>
          runtime.tag(value) === TABLE || frames.fileOf(runtime.word(old + Closure.proto)) !== undefined,
      );
      heap.replace(new Map(pairs?.flatMap(([old, value]) => (isOfGame(value) ? [[old, runtime.word(value)]] : []))));
      return 0;
    },

    /** Takes a chunk and a variable's key. Gives a closure that has captured it and the upvalue's index, if any has. */
    find_holder(thread) {
      const protos = variables.mark(runtime.word(runtime.argument(thread, 0)));
      const key = lua.text(runtime.argument(thread, 1));
      let holder: Captured | undefined;
      variables.forEach((captured) => {
        if (captured.key === key && protos.has(captured.proto)) holder = captured;
      });
      if (!holder) return 0;
      runtime.push(thread, LUA_FUNCTION, holder.closure);
      runtime.push(thread, INTEGER, holder.index + 1);
      return 2;
    },
  };
}
