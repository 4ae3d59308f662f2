import type { Editor, Revision, Witness } from "../../../src/host/reload/editor.js";
import type { Field, Outline, Statement } from "../../../src/host/reload/outline.js";
import { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../../src/host/state/copy.js";
import { Closure, FALSE, LUA_FUNCTION, RANDOM_STATE_BYTES, Signal, TRUE, Userdata } from "../binary/layout.js";
import { withoutFirstComment } from "../modules.js";
import type { Native } from "../natives.js";
import type { Prelude } from "../prelude.js";
import { Cells, ENVIRONMENT } from "./cells.js";
import { Compiler } from "./compiler.js";
import { NotLua } from "./cursor.js";
import { addField } from "./fields.js";
import { HeapWalk } from "./heap-walk.js";
import { IndirectCode } from "./indirect.js";
import { held, type Lent, text } from "./lent.js";
import { Objects } from "./objects.js";
import { outlineLua } from "./outline.js";
import { outlineChange } from "./partial-outline.js";
import { Protos } from "./protos.js";
import { Swap, type SwapParts } from "./swap.js";
import { type LuaField, type LuaOutline, RETURNED } from "./syntax.js";
import { LuaThings } from "./things.js";
import { withoutConst } from "./tokens.js";
import { Tracer } from "./tracer.js";
import { Variables } from "./variables.js";

export class LuaEditor implements Editor {
  readonly things: LuaThings;
  private readonly parts: SwapParts;
  private readonly compiler: Compiler;
  /** The last outline of each file, from which the next is made. Any version serves, so it is not saved. */
  private readonly lastRead = new Map<string, LuaOutline>();
  private readonly swap: Swap;
  private readonly tracer: Tracer;
  private readonly indirect = new IndirectCode((name) => this.things.setModule(name, undefined));
  /** As the last `revise` found them, in all files. */
  private readonly state = { waiting: [] as number[] };
  /** Those of the files' present versions, as far as they have been revised. */
  private readonly outlines = new VersionedMap<string, LuaOutline>();

  constructor(
    private readonly lent: Lent,
    private readonly witness: Witness,
  ) {
    const { lua, threads, values } = lent;
    const [heap, objects] = [new HeapWalk(lua), new Objects(lua.runtime)];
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
    this.compiler = new Compiler(lent, this.parts.cells, objects, protos, this.parts.variables);
    this.swap = new Swap(this.parts);
    this.tracer = new Tracer(lua, threads, witness);
    this.things = new LuaThings(this.parts, this.swap, values, {
      globals: () => this.entry("base"),
      stateBox: () => this.entry("state_box"),
      loaded: () => lua.runtime.word(lua.tables.array(this.entry("loaded_box"))),
      searchedModules: () => this.indirect.modules.keys(),
      insides: () => this.entry("insides"),
      isFixed: (table) => lent.isInterface(table) || table === this.entry("package"),
      setExport: (file, push) => void lent.call("set_export", [text(lua, file), push]),
    });
  }

  save(copy: Copy): void {
    copy.fields(this.state);
    for (const part of [this.outlines, this.indirect, this.parts.cells.files, this.things.known]) copy.add(part);
  }

  /** 0 for what has none. */
  siteOf(closure: number): number {
    return this.parts.protos.site(this.parts.protos.of(closure));
  }

  /** The UpVal of each variable of a file that has run, by key, and that of its `_ENV`. */
  upvaluesOf(file: string): [key: string, upvalue: number][] {
    const { cells } = this.parts;
    const holders = cells.files.get(file)?.holders ?? new Map<string, number>();
    const keys = this.outlines.get(file)?.locals ?? [...holders.keys()].sort();
    return [ENVIRONMENT, ...keys].flatMap((key) => {
      const holder = holders.get(key);
      return holder === undefined ? [] : [[key, cells.upvalueOf(holder)]];
    });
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
    const [code, last] = [withoutFirstComment(source), this.lastRead.get(file)];
    try {
      const outline = (last && outlineChange(last, code)) ?? outlineLua(code);
      this.lastRead.set(file, outline);
      this.indirect.complete(file, outline);
      return outline;
    } catch (error) {
      if (error instanceof NotLua || error instanceof RangeError) this.compiler.compile(file, code);
      throw error;
    }
  }

  revise({ file, before, after, lineOf }: Revision): number[] {
    this.compiler.revise(file, before as LuaOutline, after as LuaOutline);
    this.outlines.set(file, after as LuaOutline);
    this.indirect.revise(file, before as LuaOutline, after as LuaOutline, lineOf);
    const { leftBehind, waiting } = this.swap.revise(file, lineOf);
    this.state.waiting = waiting;
    this.parts.lua.runtime.onSignal?.(0, Signal.newCode, 0); // lines have moved
    return leftBehind;
  }

  waitingSites(): number[] {
    return this.state.waiting;
  }

  run(file: string, outline: Outline, statement: Statement): void {
    const { cells, lua } = this.parts;
    this.compiler.withSites(file, outline as LuaOutline);
    this.indirect.forget(file, outline as LuaOutline, statement);
    const { runners } = this.compiler.compileStatement(file, outline as LuaOutline, statement);
    for (const [index, { gives, seesItself }] of ((outline as LuaOutline).parts.get(statement) ?? []).entries()) {
      const runner = runners[index] as number;
      const holders = seesItself ? [] : gives.map((key) => cells.holderOf(file, key));
      this.tracer.moveTo([file, statement.line]);
      this.lent.call("run_part", [text(lua, file), ...[runner, ...holders].map((each) => held(lua, each))]);
      lua.references.release(runner);
      if (gives[0] !== RETURNED) continue;
      this.lent.call("set_export", [
        text(lua, file),
        () => lua.runtime.pushCopy(lua.runtime.scratch, cells.valueOf(holders[0] as number)),
      ]);
    }
    this.indirect.complete(file, outline as LuaOutline);
  }

  addField(file: string, field: Field): boolean {
    const { locals } = this.outlines.get(file) as LuaOutline;
    return addField(this.lent, this.parts, this.compiler, file, locals, field as LuaField);
  }

  unload(file: string): void {
    this.lent.call("unload", [text(this.parts.lua, file)]);
    this.parts.cells.remove(file);
    this.indirect.forget(file);
  }

  /** For the prelude. */
  natives(): Record<string, Native> {
    const { lua, cells, protos } = this.parts;
    const { runtime } = lua;
    const argument = (thread: number, index: number): string => lua.text(runtime.argument(thread, index)) ?? "";
    const chunkOf = (thread: number): number => protos.of(runtime.word(runtime.argument(thread, 0)));
    const doing =
      (work: (thread: number) => void): Native =>
      (thread) => {
        work(thread);
        return 0;
      };
    return {
      enter_file: doing((thread) => this.tracer.enterFile(chunkOf(thread))),
      leave_file: doing((thread) => this.tracer.leaveFile(chunkOf(thread))),
      used_state: doing(() => this.witness.usedState()),
      use_chunk: doing((thread) => {
        const { place } = this.tracer;
        if (place) this.indirect.noteChunk(place, argument(thread, 0));
        this.lent.link.checkCall();
      }),
      /** Takes its name, and whether it has just run. Gives whether that is news. */
      use_module: (thread) => {
        const { place } = this.tracer;
        const isFirst = runtime.tag(runtime.argument(thread, 1)) === TRUE;
        const isNews = place && this.indirect.noteModule(place, argument(thread, 0), isFirst);
        runtime.push(thread, isNews ? TRUE : FALSE, 0);
        return 1;
      },
      without_const(thread) {
        lua.strings.push(withoutConst(argument(thread, 0)));
        return lua.give(thread);
      },
      /** Takes a file that has run, its chunk, the last value of each of its variables by key, and its text. */
      keep_file: doing((thread) => {
        const file = argument(thread, 0);
        this.keepFile(file, runtime.word(runtime.argument(thread, 1)), runtime.word(runtime.argument(thread, 2)));
        this.indirect.loaded(file, argument(thread, 3));
        this.witness.loaded(file, argument(thread, 3));
      }),
      /** Gives the holder of the script's last variable of this name, if it has one. */
      find_cell: (thread) => {
        const { file } = this.lent.link;
        const prefix = `${argument(thread, 0)}#`;
        const keys = this.outlines.get(file)?.locals ?? [...(cells.files.get(file)?.holders.keys() ?? [])].sort();
        const key = keys.findLast((each) => each.startsWith(prefix));
        if (!key) return 0;
        const holder = cells.holderOf(file, key);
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
    cells.set(file, { chunk: references.keep(), holders, patches: new Map() });
  }

  private entry(name: keyof Prelude): number {
    return this.parts.lua.references.object(this.lent.prelude()[name]);
  }
}
