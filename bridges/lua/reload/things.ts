// Lua's tables, closures and variables, as the host reads and writes them in a reload. No metamethod runs.
import { changedKeys, type Held } from "../../../src/host/reload/contents.js";
import { type Contents, type Item, STATE, Thing, type Things } from "../../../src/host/reload/editor.js";
import { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import {
  C_FUNCTION,
  Closure,
  FALSE,
  FLOAT,
  Global,
  INTEGER,
  LIGHT_C_FUNCTION,
  LONG_STRING,
  LUA_FUNCTION,
  Node,
  PROTO,
  Proto,
  SHORT_STRING,
  SLOT,
  TABLE,
  Table,
  THREAD,
  TRUE,
  UPVALUE,
  Upvalue,
  USERDATA,
} from "../binary/layout.js";
import type { LuaValues } from "../values.js";
import { ENVIRONMENT } from "./cells.js";
import type { Swap, SwapParts } from "./swap.js";
import { RETURNED } from "./syntax.js";

const METATABLE = Symbol("metatable");
const CODE = Symbol("code");
const VALUE = "value";
const PRELUDE_SOURCE = "=trestle/";
// No string of Lua's reads as a lone surrogate, so those mark what JavaScript has no value of its own for.
const [BYTES, WHOLE_FLOAT] = ["\ud800", "\ud801"];
const NO_PARTS = { fields: new Map<Item, Item>(), items: [] };

/** What the prelude has for it. */
export interface Surroundings {
  globals(): number;
  /** The table whose first item is the state. */
  stateBox(): number;
  /** `package.loaded`. */
  loaded(): number;
  /** The names there that a searcher of the script's own has filled. They count among the globals. */
  searchedModules(): string[];
  /** The table that has the state of each file, and of each function that reads its lines. */
  insides(): number;
  /** A table of the host's, which no edit has a hand in. */
  isFixed(table: number): boolean;
  setExport(file: string, push: () => number): void;
}

class LuaThing extends Thing {
  /** For an upvalue, the reference is to a holder; for code, to a closure of it. */
  constructor(
    address: number,
    readonly tag: number,
    readonly reference: number,
  ) {
    super(address);
  }
}

class Scope extends Thing {
  constructor(readonly file: string) {
    super(0);
  }
}

export class LuaThings implements Things {
  readonly known = new VersionedMap<number, LuaThing>();
  private readonly scopes = new Map<string, Scope>();
  private readonly moduleKeys = new Map<string, symbol>();

  constructor(
    private readonly parts: SwapParts,
    private readonly swap: Swap,
    private readonly values: LuaValues,
    private readonly surroundings: Surroundings,
  ) {}

  scope(file: string): Thing {
    if (file === "") return this.thing(TABLE, this.surroundings.globals());
    const scope = this.scopes.get(file) ?? new Scope(file);
    this.scopes.set(file, scope);
    return scope;
  }

  callback(reference: number): Thing {
    return this.itemAt(this.parts.lua.references.value(reference)) as Thing;
  }

  keepOnly(things: ReadonlySet<Thing>): void {
    this.known.forEach((thing, address) => {
      if (things.has(thing)) return;
      this.parts.lua.references.release(thing.reference);
      this.known.delete(address);
    });
  }

  moved(successors: ReadonlyMap<number, number>): void {
    for (const [from, to] of successors) {
      const thing = this.known.delete(from);
      if (thing) this.known.set(to, thing);
    }
  }

  read(thing: Thing): Contents {
    const { lua, protos } = this.parts;
    const { runtime, references } = lua;
    if (thing instanceof Scope)
      return { kind: "data", type: "scope", fields: this.variables(this.holders(thing)), items: [] };
    const { tag, reference } = thing as LuaThing;
    const object = references.object(reference);
    if (tag === UPVALUE)
      return { kind: "data", type: "variable", fields: this.variables([[VALUE, reference]]), items: [] };
    if (tag === TABLE && !this.surroundings.isFixed(object)) return this.readTable(object);
    if (tag === THREAD || tag === C_FUNCTION) {
      return tag === THREAD
        ? { kind: "opaque", type: "coroutine", ...NO_PARTS }
        : { kind: "constant", type: `built-in ${runtime.word(object + Closure.proto)}`, ...NO_PARTS };
    }
    const inside =
      tag === USERDATA || tag === LUA_FUNCTION ? this.fieldOf(this.surroundings.insides(), thing) : undefined;
    if (inside) return { kind: "data", type: `file ${tag}`, fields: new Map([[VALUE, inside]]), items: [] };
    if (tag !== LUA_FUNCTION) {
      return {
        kind: "constant",
        type: tag === USERDATA ? `handle ${runtime.handleId(object)}` : `${tag} ${object}`,
        ...NO_PARTS,
      };
    }
    const [proto, upvalues] = [protos.of(object), this.swap.ownUpvalues(object)];
    const file = lua.frames.fileOf(proto);
    if (protos.site(proto) || (file !== undefined && this.parts.cells.files.has(file))) {
      const fields = new Map([...upvalues].map(([name, upvalue]) => [name, this.thing(UPVALUE, upvalue)]));
      return {
        kind: "code",
        type: protos.site(proto) ? `site ${protos.site(proto)}` : `code ${proto}`,
        fields,
        items: [],
      };
    }
    const source = lua.strings.show(runtime.word(proto + Proto.source));
    if (!source.startsWith(PRELUDE_SOURCE)) return this.readLoaded(object);
    // It came from the prelude, as what `coroutine.wrap` gives does.
    const wraps = [...upvalues.values()].some(
      (upvalue) => runtime.tag(runtime.word(upvalue + Upvalue.value)) === THREAD,
    );
    const type = `${source}:${runtime.word(proto + Proto.lineDefined)}`;
    return { kind: wraps ? "opaque" : "constant", type, ...NO_PARTS };
  }

  write(thing: Thing, contents: Held): void {
    const { lua, cells } = this.parts;
    const { tag, reference } = thing as LuaThing;
    const { fields } = contents;
    if (thing instanceof Scope) {
      if (!cells.files.has(thing.file)) return;
      for (const key of changedKeys(this.read(thing), contents) as string[]) {
        cells.setValue(cells.holderOf(thing.file, key), () => this.push(fields.get(key)));
        if (key === RETURNED) this.surroundings.setExport(thing.file, () => this.push(fields.get(key)));
      }
    } else if (tag === UPVALUE) cells.setValue(reference, () => this.push(fields.get(VALUE)));
    else if (tag === TABLE) this.writeTable(thing, contents);
    else if (fields.has(CODE)) this.writeLoaded(lua.references.object(reference), fields);
    else if (this.read(thing).kind === "code") {
      const upvalues = [...fields].map(
        ([name, cell]) => [name as string, cells.upvalueOf((cell as LuaThing).reference)] as const,
      );
      this.swap.relink(lua.references.object(reference), new Map(upvalues));
    }
  }

  setAside(thing: Thing): (() => void) | undefined {
    if (!(thing instanceof LuaThing) || thing.tag !== TABLE) return undefined;
    const { lua, objects } = this.parts;
    const { runtime, references, tables } = lua;
    const spare = runtime.uncounted(() => tables.push(0, 0));
    const reference = references.keep();
    const trade = (): void => objects.tradeContents(references.object(thing.reference), spare);
    trade();
    return () => {
      trade();
      references.release(reference);
    };
  }

  setModule(name: string, value: Item | undefined): void {
    const { runtime, tables } = this.parts.lua;
    runtime.push(runtime.scratch, TABLE, this.surroundings.loaded());
    this.push(name);
    this.push(value);
    tables.setField();
    runtime.pop(runtime.scratch);
  }

  /** A function from `load` or `dofile` has no site, so its code is one more field, which an edit changes. */
  private readLoaded(closure: number): Contents {
    const { protos, variables } = this.parts;
    const proto = protos.of(closure);
    const fields = new Map<Item, Item>([[CODE, this.thing(PROTO, proto)]]);
    for (const [index, { name }] of variables.capturedBy(proto).entries())
      fields.set(name, this.thing(UPVALUE, this.swap.upvalue(closure, index)));
    return { kind: "code", type: "loaded", fields, items: [] };
  }

  private writeLoaded(closure: number, fields: Held["fields"]): void {
    const { cells, variables } = this.parts;
    const proto = (fields.get(CODE) as Thing).address;
    const upvalues = variables
      .capturedBy(proto)
      .map(({ name }) => cells.upvalueOf((fields.get(name) as LuaThing).reference));
    this.swap.recode({ closure, proto, upvalues });
  }

  private fieldOf(table: number, key: Item): Item | undefined {
    const { runtime } = this.parts.lua;
    const slot = runtime.push(runtime.scratch, TABLE, table);
    const value = this.push(key);
    runtime.api.lua_rawget(runtime.scratch, -2);
    const item = this.itemAt(value);
    runtime.setTop(runtime.scratch, slot);
    return item;
  }

  private holders({ file }: Scope): [string, number][] {
    return [...(this.parts.cells.files.get(file)?.holders ?? [])].filter(([key]) => key !== ENVIRONMENT);
  }

  private variables(holders: readonly [string, number][]): Map<Item, Item> {
    const fields = new Map<Item, Item>();
    for (const [key, holder] of holders) {
      const item = this.itemAt(this.parts.cells.valueOf(holder));
      if (item !== undefined) fields.set(key, item);
    }
    return fields;
  }

  private readTable(table: number): Contents {
    const { runtime, tables } = this.parts.lua;
    const [fields, items] = [new Map<Item, Item>(), [] as Item[]];
    for (let index = 0, size = tables.arraySize(table); index < size; index++) {
      const item = this.itemAt(tables.array(table) + index * SLOT);
      if (item !== undefined && index === items.length) items.push(item);
      else if (item !== undefined) fields.set(index + 1, item);
    }
    for (let node = tables.nodes(table), end = tables.nodesEnd(table); node < end; node += Node.size) {
      if (!tables.isNil(node))
        fields.set(this.itemAt(node + Node.key, runtime.byte(node + Node.keyTag)) as Item, this.itemAt(node) as Item);
    }
    for (let key = items.length + 1; fields.has(key); key++) {
      items.push(fields.get(key) as Item);
      fields.delete(key);
    }
    const metatable = runtime.word(table + Table.metatable);
    if (metatable !== 0) fields.set(METATABLE, this.thing(TABLE, metatable));
    if (table === this.surroundings.globals()) this.addHidden(fields);
    return { kind: "data", type: "table", fields, items };
  }

  /** What all files share, though no global holds it. */
  private addHidden(fields: Map<Item, Item>): void {
    const { surroundings, moduleKeys } = this;
    const state = this.itemAt(this.parts.lua.tables.array(surroundings.stateBox()));
    if (state) fields.set(STATE, state);
    for (const name of surroundings.searchedModules()) {
      const module = this.fieldOf(surroundings.loaded(), name);
      if (!moduleKeys.has(name)) moduleKeys.set(name, Symbol(name));
      if (module !== undefined) fields.set(moduleKeys.get(name) as symbol, module);
    }
  }

  private writeTable(thing: Thing, contents: Held): void {
    const { runtime, tables } = this.parts.lua;
    const flat = ({ fields, items }: Held): Held => ({
      fields: new Map([...fields, ...items.map((item, index) => [index + 1, item] as const)]),
      items: [],
    });
    const after = flat(contents);
    this.push(thing);
    for (const key of changedKeys(flat(this.read(thing)), after)) {
      if (key === STATE) {
        this.push(after.fields.get(key) ?? false);
        tables.setItem(this.surroundings.stateBox(), 0);
        continue;
      }
      if (typeof key === "symbol" && key !== METATABLE) {
        this.setModule(key.description as string, after.fields.get(key));
        continue;
      }
      if (key !== METATABLE) this.push(key);
      this.push(after.fields.get(key));
      if (key === METATABLE) tables.setMetatable();
      else tables.setField();
    }
    runtime.pop(runtime.scratch);
  }

  /** `undefined` for nil. */
  private itemAt(payload: number, tag = this.parts.lua.runtime.tag(payload)): Item | undefined {
    const { runtime, strings } = this.parts.lua;
    if (tag === INTEGER || tag === FLOAT) {
      const number = this.values.numberAt(payload, tag) as number;
      return tag === FLOAT && Number.isInteger(number) ? WHOLE_FLOAT + (Object.is(number, -0) ? "-0" : number) : number;
    }
    if (tag === TRUE || tag === FALSE) return tag === TRUE;
    const object = runtime.word(payload);
    if (tag === SHORT_STRING || tag === LONG_STRING)
      return strings.read(object) ?? BYTES + strings.bytes(object).join();
    return this.parts.lua.typeOf(tag) === "nil" ? undefined : this.thing(tag, object);
  }

  private push(item: Item | undefined): number {
    const { values } = this;
    const { runtime, references } = this.parts.lua;
    if (item instanceof LuaThing) return runtime.pushCopy(runtime.scratch, references.value(item.reference));
    if (typeof item === "boolean") return values.newBoolean(item);
    if (typeof item === "bigint") return values.newWideInteger(item);
    if (typeof item === "number") return Number.isInteger(item) ? values.newInteger(item) : values.newFloat(item);
    if (typeof item !== "string") return runtime.pushCopy(runtime.scratch, runtime.global + Global.nil);
    if (item[0] === WHOLE_FLOAT && !item.isWellFormed()) return values.newFloat(Number(item.slice(1)));
    if (item[0] === BYTES && !item.isWellFormed())
      return values.newBytes(Uint8Array.from(item.slice(1).split(","), Number));
    return values.newString(item);
  }

  private thing(tag: number, object: number): LuaThing {
    const { runtime, references } = this.parts.lua;
    const address = tag === LIGHT_C_FUNCTION ? -object : object;
    let thing = this.known.get(address);
    if (!thing) {
      if (tag === PROTO) runtime.push(runtime.scratch, LUA_FUNCTION, this.parts.objects.newClosure(object, []));
      else if (tag !== UPVALUE) runtime.push(runtime.scratch, tag, object);
      thing = new LuaThing(address, tag, tag === UPVALUE ? this.parts.cells.hold(object) : references.keep());
      this.known.set(address, thing);
    }
    return thing;
  }
}
