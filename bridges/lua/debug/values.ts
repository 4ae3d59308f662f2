// Lua's values as trees. They are read straight from its memory, so that looking allocates nothing.
import type { DebugValue, Members } from "../../../src/host/debug/frames.js";
import { type Member, membersOf, NO_MEMBERS, withFields } from "../../../src/host/debug/trees.js";
import { Closure, FALSE, INTEGER, LUA_FUNCTION, Node, SLOT, TABLE, USERDATA } from "../binary/layout.js";
import { ENVIRONMENT } from "../reload/cells.js";
import { type Held, integer, tableAt } from "./held.js";
import type { Tools } from "./tools.js";
import type { Place, Places } from "./variables.js";

const byName = new Intl.Collator("en", { numeric: true }).compare;
/** More fields than this stay in the table's own order. */
const MAX_SORTED = 5000;

/** The values that are seen from one frame. */
export class Values {
  constructor(
    private readonly tools: Tools,
    /** Gives an expression's value in that frame. */
    private readonly compute: (code: string) => Held,
  ) {}

  of(held: Held): DebugValue {
    const { lua, texts, evaluator } = this.tools;
    evaluator.keep(held);
    const handle = (held.tag === USERDATA && lua.runtime.handleId(held.low)) || undefined;
    return { type: texts.typeOf(held), text: texts.of(held), handle, ...this.membersOf(held) };
  }

  variables(places: Places): Member[] {
    return [...places].filter(([name]) => name !== ENVIRONMENT).map(([name, place]) => this.variable(name, place));
  }

  /** The fields of a table that `isShown` picks, by their keys. */
  fields(table: number, isShown: (key: Held, value: Held) => boolean): Member[] {
    const { reader, texts } = this.tools;
    const fields: Member[] = [];
    for (const [key, value] of reader.entries(table)) {
      if (isShown(key, reader.at(value))) fields.push(this.entry(table, texts.ofKey(key), key, reader.at(value)));
    }
    return fields.length > MAX_SORTED ? fields : fields.sort((a, b) => byName(a.name, b.name));
  }

  private membersOf(held: Held): Members {
    const { lua, finder } = this.tools;
    if (held.tag === TABLE) return this.ofTable(held);
    const isGames = held.tag === LUA_FUNCTION && lua.frames.fileOf(lua.runtime.word(held.low + Closure.proto));
    return isGames ? withFields(this.variables(finder.upvalues(held.low))) : NO_MEMBERS;
  }

  private ofTable(held: Held): Members {
    const { reader } = this.tools;
    const table = held.low;
    const { itemCount, keyCount } = this.measure(table);
    const isField = ({ tag, low, high }: Held): boolean => tag !== INTEGER || high !== 0 || low < 1 || low > itemCount;
    const metatable = (): Member[] => {
      const address = reader.metatableOf(held);
      // That of an interface holds the bridge's own functions.
      if (!address || reader.field(address, "__metatable")?.tag === FALSE) return [];
      return [{ name: "(metatable)", value: () => this.of(tableAt(address)) }];
    };
    return membersOf(
      {
        itemCount,
        fieldCount: keyCount - itemCount + metatable().length,
        item: (index) => this.entry(table, `${index + 1}`, integer(index + 1), this.item(table, index + 1)),
        fields: () => [...this.fields(table, isField), ...metatable()],
      },
      1,
    );
  }

  /** Its items are those from 1 up to the first that is nil. */
  private measure(table: number): { itemCount: number; keyCount: number } {
    const { tables } = this.tools.lua;
    const [array, size, positions] = [tables.array(table), tables.arraySize(table), new Set<number>()];
    let [itemCount, keyCount] = [0, 0];
    for (let index = 0; index < size; index++) {
      if (tables.isNil(array + index * SLOT)) continue;
      if (keyCount++ === index) itemCount++;
    }
    for (let node = tables.nodes(table), end = tables.nodesEnd(table); node < end; node += Node.size) {
      if (tables.isNil(node)) continue;
      keyCount++;
      positions.add(tables.position(node));
    }
    while (positions.has(itemCount + 1)) itemCount++;
    return { itemCount, keyCount };
  }

  private item(table: number, position: number): Held {
    const { lua, reader } = this.tools;
    const { api, scratch } = lua.runtime;
    reader.push(tableAt(table));
    reader.push(integer(position));
    api.lua_rawget(scratch, -2);
    const item = reader.at(lua.runtime.pop(scratch));
    lua.runtime.pop(scratch);
    return item;
  }

  private entry(table: number, name: string, key: Held, value: Held): Member {
    const { lua, reader, evaluator } = this.tools;
    const set = (code: string): DebugValue => {
      evaluator.keep(key);
      const result = this.compute(code);
      for (const each of [tableAt(table), key, result]) reader.push(each);
      lua.tables.setField();
      lua.runtime.pop(lua.runtime.scratch);
      return this.of(result);
    };
    return { name, value: () => this.of(value), set };
  }

  private variable(name: string, place: Place): Member {
    const { reader, evaluator } = this.tools;
    const set = (code: string): DebugValue => {
      const result = this.compute(code);
      evaluator.run("variable = ...", new Map([["variable", place]]), [result], true);
      return this.of(result);
    };
    return { name, value: () => this.of(reader.at(place.address())), set: place.isLeftOver ? undefined : set };
  }
}
