// Gives the instances of a class a field that its constructor has gained. sandbox/editing.lua tells which they are.
import type { FunctionOutline } from "../../../src/host/reload/outline.js";
import type { Writer } from "../../../src/host/values/values.js";
import { LUA_FUNCTION, TABLE, Table, TRUE } from "../binary/layout.js";
import type { Compiler } from "./compiler.js";
import { held, type Lent, text } from "./lent.js";
import type { SwapParts } from "./swap.js";
import type { LuaField } from "./syntax.js";

export function addField(
  lent: Lent,
  parts: SwapParts,
  compiler: Compiler,
  file: string,
  locals: readonly string[],
  field: LuaField,
): boolean {
  const { lua, heap, protos } = parts;
  const { runtime, tables } = lua;
  const { owner, name, line, value, variables, method, fn } = field;
  const compile = (body: string, localsBefore: number): number =>
    compiler.compileParts(file, locals, [
      { at: 0, line, localsBefore, gives: [], seesItself: false, body },
    ])[0] as number;
  const maker = compile(`local ${variables.join()} = ... return ${value}`, field.localsBefore);
  const finder = compile(`return ${owner.replace(/#\d+|^<return>.*/, "")}`, locals.length);

  parts.collect();
  const [classed, constructors]: [number[], number[]] = [[], []];
  heap.forEach((object, tag) => {
    if (tag === TABLE && runtime.word(object + Table.metatable) !== 0) classed.push(object);
    if (tag === LUA_FUNCTION && protos.site(protos.of(object)) === (fn as FunctionOutline).site)
      constructors.push(object);
  });
  const list =
    (tag: number, objects: readonly number[]): Writer =>
    () => {
      const table = tables.push(objects.length, 0);
      for (const [index, object] of objects.entries()) {
        runtime.push(runtime.scratch, tag, object);
        tables.setItem(table, index);
      }
      return 0;
    };
  const isComplete = lent.call(
    "add_field",
    [
      list(TABLE, classed.reverse()),
      list(LUA_FUNCTION, constructors),
      held(lua, finder),
      text(lua, method),
      text(lua, name),
      held(lua, maker),
    ],
    (result) => runtime.tag(result) === TRUE,
  );
  for (const reference of [maker, finder]) lua.references.release(reference);
  return isComplete as boolean;
}
