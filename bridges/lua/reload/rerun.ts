// After a top level has run again, points older closures at the new module-level variables and functions.
import { Closure, COLLECTABLE, Header, INTEGER, LUA_FUNCTION, TABLE, Upvalue } from "../binary/layout.js";
import type { Native } from "../natives.js";
import type { Lua } from "../parts.js";
import { HeapWalk } from "./heap-walk.js";
import { type Captured, Variables } from "./variables.js";

type Entry = [key: number, value: number];

export function reloadNatives(lua: Lua): Record<string, Native> {
  const { runtime, tables, strings, frames } = lua;
  const heap = new HeapWalk(lua);
  const variables = new Variables(lua, heap);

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

  /** Built-in functions, and the prelude's, are the same in every version. */
  function isOfGame(object: number): boolean {
    const tag = runtime.byte(object + Header.tag) | COLLECTABLE;
    return tag === TABLE || (tag === LUA_FUNCTION && frames.fileOf(runtime.word(object + Closure.proto)) !== undefined);
  }

  return {
    /**
     * Takes the sets of the old and the new chunks, the new variables' values by "file:key", and the
     * successor of each old function and table. A full collection must have just ended.
     */
    repoint(thread) {
      const argument = (index: number): Entry[] => heap.entriesOf(runtime.word(runtime.argument(thread, index)));
      const newProtos = new Set<number>();
      for (const [chunk] of argument(0)) variables.mark(chunk);
      for (const [chunk] of argument(1)) variables.mark(chunk, newProtos);
      shareVariables(newProtos, new Map(argument(2).map(([name, value]) => [strings.show(name), value])));

      const successors = new Map<number, number>();
      for (const [old, value] of argument(3)) {
        const isObject = runtime.tag(value) & COLLECTABLE;
        if (isObject && isOfGame(old) && isOfGame(runtime.word(value))) successors.set(old, runtime.word(value));
      }
      heap.replace(successors);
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
