// Lua's part in a reload that changes only what was edited. sandbox/editing.lua is the other half.
import type { ScriptLink } from "../../../src/host/bridge.js";
import type { Editor, Revision, Witness } from "../../../src/host/reload/editor.js";
import type { Field, FunctionOutline, Outline, Statement } from "../../../src/host/reload/outline.js";
import type { Reader, Writer } from "../../../src/host/values/values.js";
import { Closure, LUA_FUNCTION, RANDOM_STATE_BYTES, Status, TABLE, Table, TRUE, Userdata } from "../layout.js";
import type { Lua } from "../lua.js";
import type { Native } from "../natives.js";
import type { Prelude } from "../prelude.js";
import type { Threads } from "../threads.js";
import type { LuaValues } from "../values.js";
import { Cells, ENVIRONMENT, type LoadedFile } from "./cells.js";
import type { LuaField } from "./constructors.js";
import { Heap } from "./heap.js";
import { Objects } from "./objects.js";
import { type LuaOutline, NotLua, outlineLua, type Part, RETURNED } from "./outline.js";
import { outlineChange } from "./partial-outline.js";
import { Protos } from "./protos.js";
import { Swap, type SwapParts } from "./swap.js";
import { LuaThings } from "./things.js";
import { withoutConst } from "./tokens.js";
import { Tracer } from "./tracer.js";
import { Variables } from "./variables.js";

/** What the instance lends it. */
export interface Lent {
  readonly lua: Lua;
  readonly link: ScriptLink;
  readonly threads: Threads;
  readonly values: LuaValues;
  prelude(): Prelude;
  call(name: keyof Prelude, params: Writer[], result?: Reader): unknown;
  isInterface(table: number): boolean;
}

export class LuaEditor implements Editor {
  readonly things: LuaThings;
  private readonly parts: SwapParts;
  private readonly swap: Swap;
  private readonly tracer: Tracer;
  /** Those of the files' present versions, as far as they have been revised. */
  private outlines: ReadonlyMap<string, LuaOutline> = new Map();

  constructor(
    private readonly lent: Lent,
    private readonly witness: Witness,
  ) {
    const { lua, threads, values } = lent;
    const [heap, objects] = [new Heap(lua), new Objects(lua.runtime)];
    const protos = new Protos(lua, objects);
    this.parts = {
      lua,
      heap,
      objects,
      protos,
      variables: new Variables(lua, heap),
      cells: new Cells(lua, objects, () => protos.of(this.entry("holder"))),
      collect: () => void lent.call("collect", []),
      moved: (successors) => this.things.moved(successors),
    };
    this.swap = new Swap(this.parts);
    this.tracer = new Tracer(lua, threads, witness);
    this.things = new LuaThings(this.parts, this.swap, values, {
      globals: () => this.entry("base"),
      stateBox: () => this.entry("state_box"),
      isFixed: (table) => lent.isInterface(table) || table === this.entry("package"),
      setExport: (file, push) => void lent.call("set_export", [this.text(file), push]),
    });
  }

  save(): () => void {
    const [{ outlines }, restoreCells, restoreThings] = [this, this.parts.cells.save(), this.things.save()];
    return () => {
      this.outlines = outlines;
      restoreCells();
      this.lent.threads.onResume = undefined;
      restoreThings();
    };
  }

  /** 0 for what has none. */
  siteOf(closure: number): number {
    return this.parts.protos.site(this.parts.protos.of(closure));
  }

  trace(isOn: boolean): void {
    this.tracer.set(isOn);
  }

  randomState(): Uint8Array {
    const { runtime } = this.parts.lua;
    const state = runtime.word(this.entry("random") + Closure.upvalues) + Userdata.contents;
    return runtime.u8.subarray(state, state + RANDOM_STATE_BYTES);
  }

  outline(file: string, source: string): Outline {
    const text = source.replace(/^#.*/, "");
    try {
      const known = this.outlines.get(file);
      return (known && outlineChange(known, text)) ?? outlineLua(text);
    } catch (error) {
      if (error instanceof NotLua || error instanceof RangeError)
        this.lent.call("compile", [this.text(file), this.text(text)]);
      throw error;
    }
  }

  revise({ file, before, after, lineOf }: Revision): number[] {
    const { lua, cells, protos, variables } = this.parts;
    const old = this.withSites(file, before);
    const chunk = this.keep("compile", [this.text(file), this.text((after as LuaOutline).source)]);
    variables.mark(lua.references.object(chunk));
    protos.giveSites([protos.of(lua.references.object(chunk))], after.functions);
    cells.set(file, { ...old, chunk });
    lua.references.release(old.chunk);
    this.outlines = new Map(this.outlines).set(file, after as LuaOutline);
    return this.swap.revise(file, lineOf);
  }

  waitingSites(): number[] {
    const sites: number[] = [];
    const { lua } = this.parts;
    this.swap.forEachCall((slot, thread) => {
      if (this.lent.threads.status(thread) === Status.yielded) sites.push(this.siteOf(lua.runtime.word(slot)));
    });
    return sites;
  }

  run(file: string, outline: Outline, statement: Statement): void {
    const { cells, lua } = this.parts;
    const { locals, parts, functions } = outline as LuaOutline;
    const own = parts.get(statement) as Part[];
    this.withSites(file, outline);
    const runners = this.compileParts(
      file,
      locals,
      own,
      functions.filter((fn) => fn.statement === statement),
    );
    for (const [index, { gives, seesItself }] of own.entries()) {
      const runner = runners[index] as number;
      const holders = seesItself ? [] : gives.map((key) => this.held(cells.holderOf(file, key)));
      this.tracer.moveTo([file, statement.line]);
      this.lent.call("run_part", [this.text(file), this.held(runner), ...holders]);
      lua.references.release(runner);
      if (gives[0] !== RETURNED) continue;
      this.lent.call("set_export", [
        this.text(file),
        () => lua.runtime.pushCopy(lua.runtime.scratch, cells.valueOf(cells.holderOf(file, RETURNED))),
      ]);
    }
  }

  addField(file: string, field: Field): boolean {
    const { lua, heap, protos } = this.parts;
    const { runtime, tables } = lua;
    const { owner, name, line, value, variables, localsBefore, method, fn } = field as LuaField;
    const { locals } = this.outlines.get(file) as LuaOutline;
    const part = { at: 0, line, localsBefore, gives: [], seesItself: false };
    const [maker, finder] = [
      { ...part, body: `local ${variables.join(", ")} = ... return ${value}` },
      { ...part, localsBefore: locals.length, body: `return ${owner.replace(/#\d+|^<return>.*/, "") || "nil"}` },
    ].flatMap((each) => this.compileParts(file, locals, [each], undefined)) as [number, number];
    this.parts.collect();
    const classed: number[] = [];
    const constructors: number[] = [];
    heap.forEach((object, tag) => {
      if (tag === TABLE && runtime.word(object + Table.metatable) !== 0) classed.push(object);
      if (tag === LUA_FUNCTION && protos.site(protos.of(object)) === (fn as FunctionOutline).site)
        constructors.push(object);
    });
    const list =
      (tag: number, objects: number[]): Writer =>
      () => {
        const table = tables.push(objects.length, 0);
        for (const [index, object] of objects.entries())
          runtime.push(runtime.scratch, tag, object) && tables.setItem(table, index);
        return 0;
      };
    const args = [
      list(TABLE, classed.reverse()),
      list(LUA_FUNCTION, constructors),
      this.held(finder),
      this.text(method),
      this.text(name),
      this.held(maker),
    ];
    const isComplete = this.lent.call("add_field", args, (result) => runtime.tag(result) === TRUE) as boolean;
    for (const reference of [maker, finder]) lua.references.release(reference);
    return isComplete;
  }

  unload(file: string): void {
    this.lent.call("unload", [this.text(file)]);
    this.parts.cells.remove(file);
  }

  /** For the prelude. */
  natives(): Record<string, Native> {
    const { lua, cells } = this.parts;
    const { runtime } = lua;
    const text = (thread: number, index: number): string => lua.text(runtime.argument(thread, index)) ?? "";
    const doing =
      (work: (thread: number) => void): Native =>
      (thread) => {
        work(thread);
        return 0;
      };
    return {
      enter_file: doing(() => this.tracer.enterFile()),
      leave_file: doing(() => this.tracer.leaveFile()),
      used_state: doing(() => this.witness.usedState()),
      without_const(thread) {
        lua.strings.push(withoutConst(text(thread, 0)));
        return lua.give(thread);
      },
      /** Takes a file that has run, its chunk, the last value of each of its variables by key, and its text. */
      keep_file: doing((thread) => {
        const file = text(thread, 0);
        this.keepFile(file, runtime.word(runtime.argument(thread, 1)), runtime.word(runtime.argument(thread, 2)));
        this.witness.loaded(file, text(thread, 3));
      }),
      /** Gives the holder of the script's last variable of this name, if it has one. */
      find_cell: (thread) => {
        const { name } = this.lent.link;
        const prefix = `${text(thread, 0)}#`;
        const keys = this.outlines.get(name)?.locals ?? [...(cells.files.get(name)?.holders.keys() ?? [])].sort();
        const key = keys.findLast((each) => each.startsWith(prefix));
        if (!key) return 0;
        const holder = cells.holderOf(name, key);
        runtime.pushCopy(thread, lua.references.value(holder));
        return 1;
      },
    };
  }

  private keepFile(file: string, chunk: number, values: number): void {
    const { lua, cells, variables, heap } = this.parts;
    const { runtime, references } = lua;
    const holders = new Map([[ENVIRONMENT, cells.hold(runtime.word(chunk + Closure.upvalues))]]);
    const protos = variables.mark(chunk);
    variables.forEach(({ proto, key, link }) => {
      if (protos.has(proto) && !holders.has(key)) holders.set(key, cells.hold(runtime.word(link)));
    }, chunk);
    for (const [name, value] of heap.entriesOf(values)) {
      const key = lua.strings.show(name);
      if (holders.has(key)) continue;
      holders.set(key, cells.hold());
      cells.setValue(holders.get(key) as number, () => runtime.pushCopy(runtime.scratch, value));
    }
    cells.remove(file);
    runtime.push(runtime.scratch, LUA_FUNCTION, chunk);
    cells.set(file, { chunk: references.keep(), holders, hasSites: false });
  }

  private withSites(file: string, outline: Outline): LoadedFile {
    const { lua, cells, protos } = this.parts;
    const loaded = cells.files.get(file) as LoadedFile;
    if (loaded.hasSites) return loaded;
    protos.giveSites([protos.of(lua.references.object(loaded.chunk))], outline.functions);
    cells.set(file, { ...loaded, hasSites: true });
    return cells.files.get(file) as LoadedFile;
  }

  /**
   * Gives a reference to a function for each part, on the part's own lines and with the file's own variables.
   * They are compiled among locals like the file's, whose upvalues they then exchange for the real ones.
   */
  private compileParts(
    file: string,
    locals: readonly string[],
    parts: readonly Part[],
    functions: readonly FunctionOutline[] | undefined,
  ): number[] {
    const { lua, cells, objects, protos, variables } = this.parts;
    let [source, line, declared] = ["", 1, 0];
    for (const part of parts) {
      const names = locals
        .slice(declared, part.localsBefore + (part.seesItself ? 1 : 0))
        .map((key) => key.replace(/#.*/, ""));
      const text = `${"\n".repeat(Math.max(part.line - line, 0))}${names.length > 0 ? `local ${names.join(",")};` : ""} _ = function(...) ${part.body} end `;
      source += text;
      [line, declared] = [line + text.split("\n").length - 1, declared + names.length];
    }
    const chunk = this.keep("compile", [this.text(file), this.text(source)]);
    variables.mark(lua.references.object(chunk));
    const runners = protos.childLinks(protos.of(lua.references.object(chunk))).map((link) => lua.runtime.word(link));
    if (functions) protos.giveSites(runners, functions);
    const references = runners.map((proto) => {
      const upvalues = variables
        .capturedBy(proto)
        .map(({ name, key }) => cells.upvalueOf(cells.holderOf(file, key ?? name)));
      lua.runtime.push(lua.runtime.scratch, LUA_FUNCTION, objects.newClosure(proto, upvalues));
      return lua.references.keep();
    });
    lua.references.release(chunk);
    return references;
  }

  /** Calls the prelude, and gives a reference to its result. */
  private keep(name: keyof Prelude, params: Writer[]): number {
    const { runtime, references } = this.parts.lua;
    return this.lent.call(
      name,
      params,
      (result) => runtime.pushCopy(runtime.scratch, result) && references.keep(),
    ) as number;
  }

  private entry(name: keyof Prelude): number {
    return this.parts.lua.references.object(this.lent.prelude()[name]);
  }

  private text(text: string): Writer {
    return () => this.parts.lua.strings.push(text);
  }

  private held(reference: number): Writer {
    const { runtime, references } = this.parts.lua;
    return () => runtime.pushCopy(runtime.scratch, references.value(reference));
  }
}
