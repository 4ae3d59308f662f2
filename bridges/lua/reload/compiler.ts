// Keeps the newest code of each function in a file. It compiles the whole file, or only some of its statements.
import type { FunctionOutline, Statement } from "../../../src/host/reload/outline.js";
import { LUA_FUNCTION } from "../binary/layout.js";
import type { Cells, LoadedFile } from "./cells.js";
import { type Lent, text } from "./lent.js";
import type { Objects } from "./objects.js";
import type { Protos } from "./protos.js";
import type { LuaOutline, Part } from "./syntax.js";
import { hasConst } from "./tokens.js";
import type { Variables } from "./variables.js";

export class Compiler {
  constructor(
    private readonly lent: Lent,
    private readonly cells: Cells,
    private readonly objects: Objects,
    private readonly protos: Protos,
    private readonly variables: Variables,
  ) {}

  /** Gives the functions of a file's first version their sites, unless they have them. */
  withSites(file: string, outline: LuaOutline): LoadedFile {
    const loaded = this.cells.files.get(file) as LoadedFile;
    if (loaded.newest) return loaded;
    const newest = this.protos.giveSites([this.protoOf(loaded.chunk)], outline.functions);
    return this.cells.set(file, { ...loaded, newest });
  }

  revise(file: string, before: LuaOutline, after: LuaOutline): void {
    const { references } = this.lent.lua;
    const old = this.withSites(file, before);
    const isSame = ({ text }: Statement, index: number): boolean => text === before.statements[index]?.text;
    // Only the whole file shows whether its top level compiles, and whether a function sets a constant.
    if (
      before.statements.length === after.statements.length &&
      after.statements.every(isSame) &&
      !hasConst(after.source)
    ) {
      if (this.reviseBodies(file, old, before, after)) return;
    }
    const chunk = this.compile(file, after.source);
    const newest = this.protos.giveSites([this.protoOf(chunk)], after.functions);
    for (const reference of [old.chunk, ...[...old.patches.values()].flat()]) references.release(reference);
    this.cells.set(file, { ...(this.cells.files.get(file) as LoadedFile), chunk, newest, patches: new Map() });
  }

  /**
   * Gives a reference to a function for each part, on the part's own lines and with the file's own variables.
   * They are compiled among locals like the file's, whose upvalues they then exchange for the real ones.
   */
  compileParts(file: string, locals: readonly string[], parts: readonly Part[]): number[] {
    const { cells, objects, protos, variables } = this;
    const { runtime, references } = this.lent.lua;
    let [source, line, declared] = ["", 1, 0];
    for (const part of parts) {
      const names = locals.slice(declared, part.localsBefore + Number(part.seesItself)).map((key) => key.split("#")[0]);
      const declaration = names.length > 0 ? `local ${names.join()};` : "";
      const code = `${"\n".repeat(Math.max(part.line - line, 0))}${declaration} _ = function(...) ${part.body} end `;
      source += code;
      [line, declared] = [line + code.split("\n").length - 1, declared + names.length];
    }
    const chunk = this.compile(file, source);
    const runners = protos.childLinks(this.protoOf(chunk)).map((link) => {
      const proto = runtime.word(link);
      const upvalues = variables
        .capturedBy(proto)
        .map(({ name, key }) => cells.upvalueOf(cells.holderOf(file, key ?? name)));
      runtime.push(runtime.scratch, LUA_FUNCTION, objects.newClosure(proto, upvalues));
      return references.keep();
    });
    references.release(chunk);
    return runners;
  }

  /** As `compileParts`, with the sites in the code. */
  compileStatement(
    file: string,
    outline: LuaOutline,
    statement: Statement,
  ): { runners: number[]; code: Map<number, number> } {
    const runners = this.compileParts(file, outline.locals, outline.parts.get(statement) as Part[]);
    const functions = outline.functions.filter((fn) => fn.statement === statement);
    return {
      runners,
      code: this.protos.giveSites(
        runners.map((runner) => this.protoOf(runner)),
        functions,
      ),
    };
  }

  /** The statements are the same ones, so those whose text has not changed at all keep their code. */
  private reviseBodies(file: string, old: LoadedFile, before: LuaOutline, after: LuaOutline): boolean {
    const shifts = new Map<Statement, number>();
    for (const [index, statement] of after.statements.entries()) {
      const [had, has] = [before.parts.get(before.statements[index] as Statement), after.parts.get(statement)] as [
        Part[],
        Part[],
      ];
      const shift = (has[0] as Part).line - (had[0] as Part).line;
      if (has.every(({ body, line }, at) => body === had[at]?.body && line === had[at].line + shift))
        shifts.set(statement, shift);
    }
    const kept = after.functions.filter(({ statement }) => shifts.has(statement));
    const wasThere = new Map(before.functions.map((fn) => [fn.site, fn]));
    const isInPlace = ({ site, line, statement }: FunctionOutline): boolean =>
      wasThere.get(site)?.line === line - (shifts.get(statement) as number);
    if (!kept.every(isInPlace)) return false;

    const [newest, patches] = [new Map<number, number>(), new Map(old.patches)];
    for (const { site, statement } of kept) {
      const proto = old.newest?.get(site) as number;
      this.protos.shiftLines(proto, shifts.get(statement) as number);
      newest.set(site, proto);
    }
    for (const [index, statement] of after.statements.entries()) {
      if (shifts.has(statement) || !statement.text.includes("ƒ")) continue;
      const { runners, code } = this.compileStatement(file, after, statement);
      for (const [site, proto] of code) newest.set(site, proto);
      for (const reference of patches.get(index) ?? []) this.lent.lua.references.release(reference);
      patches.set(index, runners);
    }
    this.cells.set(file, { ...(this.cells.files.get(file) as LoadedFile), newest, patches });
    return true;
  }

  /** Gives a reference to the chunk. */
  compile(file: string, source: string): number {
    const { lua } = this.lent;
    const keep = (chunk: number): number => {
      lua.runtime.pushCopy(lua.runtime.scratch, chunk);
      return lua.references.keep();
    };
    const chunk = this.lent.call("compile", [text(lua, file), text(lua, source)], keep) as number;
    this.variables.mark(lua.references.object(chunk));
    return chunk;
  }

  private protoOf(reference: number): number {
    return this.protos.of(this.lent.lua.references.object(reference));
  }
}
