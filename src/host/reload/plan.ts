// Works out which top-level statements have to run after an edit: those that were edited, those that use what
// these make, and those that had a hand in any object that one of them may change.
import type { FileEdit } from "./compare.js";
import { isThing } from "./contents.js";
import type { Item, Thing } from "./editor.js";
import type { Libraries } from "./libraries.js";
import { type Code, type FunctionOutline, type Import, rootOf, type Statement } from "./outline.js";
import { isWithin, lastOf, overlaps, Paths } from "./paths.js";
import { type Located, namesOf, type Program, type Step } from "./program.js";
import type { StartingValues, Variable } from "./starting-values.js";
import { isDefinition, isImport, isStatement, some, Usage } from "./usage.js";

/** A statement that is gone, with what it did. */
export interface Removal extends Located<Statement> {
  readonly step: Step | undefined;
  readonly isShared: (name: string) => boolean;
}

export class Plan {
  /** They run among the starting values, and what they make is merged. Each has its file. */
  readonly again = new Map<Statement, string>();
  /** New ones that nothing else needs. They run last, among the live values. */
  readonly added = new Map<Statement, string>();
  /** Of those that run again, the ones that only have other methods or parameters now. */
  readonly touchedUp = new Set<Statement>();
  /** The names of the functions in those, and of functions that are gone. */
  readonly methods = new Set<string>();
  /** What loses its value before the statements run. */
  readonly unset = new Paths();
  /** Variables that are made anew because a statement changes what they hold. */
  readonly rebuilt = new Paths();
  /** Those that have new text. */
  readonly edited = new Set<Statement>();
  /** Where statements that called the script's functions were removed. */
  readonly gaps: { readonly file: string; readonly line: number }[] = [];
  readonly renamed = new Paths();
  readonly usage: Usage;
  remakesState = false;
  private readonly spoilt = new Paths();
  /** The statements that run again with all that follows from that. */
  private readonly followed = new Set<Statement>();
  private readonly tasks: (() => void)[] = [];

  constructor(
    private readonly program: Program,
    private readonly start: StartingValues,
    private readonly libraries: Libraries,
  ) {
    this.usage = new Usage(program, start);
  }

  get isEmpty(): boolean {
    return this.again.size + this.added.size + this.unset.byScope.size === 0;
  }

  get filesAgain(): Set<string> {
    return new Set(this.again.values());
  }

  /** Call it after all else. */
  finish(edits: readonly FileEdit[]): void {
    for (const task of this.tasks) task();
    // With other values a statement may call functions that it did not call before.
    if (![...this.again.keys()].some(({ acts }) => acts)) return;
    const functions = edits.flatMap(({ file, editedFunctions, addedFunctions }) =>
      [...editedFunctions, ...addedFunctions].map((code) => ({ file, code })),
    );
    this.bringForward(functions, ({ acts, imports }) => !acts || imports.length > 0);
  }

  /** Closures of this function lack a variable. Those that the top level made get it when it makes them again. */
  makeAgain({ file, code: { parent, statement } }: Located<FunctionOutline>): void {
    if (parent) this.runCallers(file, [parent]);
    else this.runAgain({ file, code: statement });
  }

  addEdit({ file, after, before, earlier, removed, removedFunctions }: FileEdit): void {
    for (const code of after.statements) {
      const was = earlier.get(code);
      if (!was) {
        this.added.set(code, file);
        this.tasks.push(() => this.considerAdded({ file, code }));
      } else if (was.text === code.text) {
        // Without the declaration that it used, the same name is another variable.
        if (removed.length > 0 && some(was.reads, (path) => !code.reads.has(path))) this.runAgain({ file, code });
      } else {
        this.edited.add(code);
        if (was.essence === code.essence) this.touchedUp.add(code);
        this.tasks.push(() => this.considerEdited({ file, code }, was, before.isShared));
      }
    }
    for (const { name } of [
      ...removedFunctions,
      ...after.functions.filter(({ statement }) => this.touchedUp.has(statement)),
    ]) {
      if (name) this.methods.add(name);
    }
  }

  /** Its statement runs among the starting values, so that it is merged with the value that was carried over. */
  addRename({ scope, name }: Variable): void {
    this.renamed.add(scope, name);
    this.tasks.push(() => {
      for (const { file, code } of this.usage.codeThatSees(scope, name)) {
        if (isStatement(code) && code.assigns.has(name)) this.runAgain({ file, code });
      }
    });
  }

  addRemoval({ file, code, step, isShared }: Removal): void {
    // Functions of a file that is gone may still be held, so its own variables stay.
    const paths = [...code.assigns].filter((path) => isShared(rootOf(path)) || this.program.modules.has(file));
    this.tasks.push(() => {
      for (const path of paths) this.spoilAssigned(isShared(rootOf(path)) ? "" : file, path, code, !isDefinition(code));
      if (code.acts) this.rebuildUsed([{ file, code }, ...this.program.calledBy(step)], true);
      if (step?.usesState) this.remakeState();
    });
  }

  /** A call that is waiting finishes its old body, so what began one is left alone. */
  runCallers(file: string, functions: readonly FunctionOutline[]): void {
    for (const caller of this.program.callersOf(file, functions)) {
      if (!this.program.stepOf(caller)?.calls.some(({ fn }) => fn?.async)) this.runAgain(caller);
    }
  }

  runAgain(statement: Located<Statement>): void {
    const { file, code } = statement;
    if (this.followed.has(code)) return;
    this.followed.add(code);
    this.libraries.noteStatement(statement);
    this.touchedUp.delete(code);
    this.added.delete(code);
    this.again.set(code, file);
    this.tasks.push(() => {
      const step = this.program.stepOf(statement);
      const used = [statement, ...this.program.calledBy(step)];
      if (!isImport(code))
        for (const path of code.assigns) this.spoilAssigned(this.usage.scopeOf(file, path), path, code, true);
      if (code.acts) this.rebuildUsed(used, false);
      if (step?.usesState) this.remakeState();
      this.bringForward(used);
    });
  }

  /** False if nothing makes it, it is being made anew already, or it is of a library that is spared. */
  canRebuild({ scope, name }: Variable): boolean {
    if (!this.libraries.mayRebuild(scope)) return false;
    return (
      !this.unset.has(scope, name) && this.usage.codeThatSees(scope, name).some(({ code }) => code.assigns.has(name))
    );
  }

  rebuild(variable: Variable): void {
    const { scope, name } = variable;
    if (!this.canRebuild(variable)) return;
    this.rebuilt.add(scope, name);
    this.libraries.noteRebuild(scope);
    this.spoilAssigned(scope, name, undefined, true);
  }

  /** For a thing that is still there though the variables nearer to it, if any, are made anew. */
  nearestToRebuild(thing: Thing): Variable[] {
    for (const variables of this.start.variablesAround(thing)) {
      const open = variables.filter((variable) => this.canRebuild(variable));
      if (open.length > 0) return open;
    }
    return [];
  }

  remakeState(): void {
    if (this.remakesState) return;
    this.remakesState = true;
    for (const user of this.program.statementsWhere(({ usesState }) => usesState)) this.runAgain(user);
  }

  /** The file is gone or loads anew, so all that was imported from it has to be imported again. */
  spoilImports(file: string, path?: string, through: readonly string[] = []): void {
    const names = namesOf(file);
    for (const importer of new Set([...(path === undefined ? [] : [file]), ...this.program.filesWith(names)])) {
      if (this.libraries.holds(importer) && this.libraries.hasNamesake(file, this.program.files)) continue;
      const asksForIt = ({ module }: Import): boolean => (module === "" ? importer === file : names.includes(module));
      const users = this.usage.codeIn(importer).filter(({ code }) =>
        code.imports.filter(asksForIt).reduce((isUser, { name, as, copies }) => {
          const inside = path === undefined ? "" : name === "" ? `.${path}` : path.slice(name.length);
          if (path !== undefined && name !== "" && !overlaps(name, path)) return isUser;
          // Among modules that import each other, a path would grow for ever: a.x, b.a.x, a.b.a.x.
          const grows = as !== "" && name === "" && path !== undefined;
          if (isStatement(code) && isImport(code) && !(grows && through.includes(file))) {
            const scope = as ? this.usage.scopeOf(importer, as) : importer;
            this.spoil(scope, as ? as + inside : inside.slice(1), true, grows ? [...through, file] : through);
          }
          return isUser || copies || inside === "" || !isStatement(code) || !isImport(code);
        }, false),
      );
      this.runUsers(users);
    }
  }

  private considerEdited(statement: Located<Statement>, was: Statement, isShared: (name: string) => boolean): void {
    const { file, code } = statement;
    if (this.touchedUp.has(code)) {
      this.again.set(code, file);
      this.bringForward([statement]);
    } else this.runAgain(statement);
    const spelt = (each: Import): string => `${each.specifier ?? each.module} ${each.name} ${each.as}`;
    for (const each of code.imports) {
      if (was.imports.map(spelt).includes(spelt(each))) continue;
      if (each.as) this.spoil(this.usage.scopeOf(file, each.as), each.as, true);
      else if (each.name === "" && !code.acts) this.spoilImports(file);
    }
    const without = (paths: Set<string>, now: Set<string>): Set<string> =>
      new Set([...paths].filter((path) => !now.has(path)));
    const dropped = { ...was, assigns: without(was.assigns, code.assigns), reads: without(was.reads, code.reads) };
    const step =
      this.touchedUp.has(code) || was.reads.size === 0 || dropped.reads.size === 0
        ? undefined
        : this.program.stepOf(statement);
    this.addRemoval({ file, code: dropped, step, isShared });
  }

  /** What older statements use has to be there when they run again. */
  private considerAdded({ file, code }: Located<Statement>): void {
    const names = namesOf(file);
    const copiesIt = ({ module, copies }: Import): boolean => copies === true && names.includes(module);
    const isCopied = (other: string): boolean =>
      this.program.module(other).text.source?.includes("*") === true &&
      this.usage.codeIn(other).some((user) => user.code.imports.some(copiesIt));
    if (code.assigns.size > 0 && this.program.filesWith(names).some(isCopied)) this.runAgain({ file, code });
    for (const path of code.assigns) {
      const scope = this.usage.scopeOf(file, path);
      const usesIt = (user: Located<Code>): boolean => {
        const { reads, assigns, acts, line } = user.code;
        const namesIt = some(reads, (read) => isWithin(read, path));
        if (!isStatement(user.code))
          return namesIt && this.program.callersOf(user.file, [user.code as FunctionOutline]).length > 0;
        if (user.code === code || this.added.has(user.code)) return false;
        if (namesIt || assigns.has(path)) return true;
        const usesHolder =
          acts && user.file === file && line > code.line && some(reads, (read) => isWithin(path, read));
        return (
          usesHolder &&
          (!isDefinition(code) || this.usage.hasCopied({ file, code: user.code }, this.start.fieldAt(scope, path)[0]))
        );
      };
      if (this.usage.codeThatSees(scope, path).some(usesIt)) this.runAgain({ file, code });
    }
  }

  /** Runs early the added statements that this code needs. */
  private bringForward(users: readonly Located<Code>[], may: (added: Statement) => boolean = () => true): void {
    for (const [code, file] of this.added) {
      const isNeeded = ({ code: user }: Located<Code>): boolean =>
        user !== code &&
        some(
          code.assigns,
          (path) => user.text.split(" ").includes(lastOf(path)) || user.imports.some(({ name }) => name === path),
        );
      if (!may(code) || !users.some(isNeeded)) continue;
      this.added.delete(code);
      this.again.set(code, file);
      const functions = this.program.outline(file).functions.filter(({ statement }) => statement === code);
      this.bringForward([code, ...functions].map((each) => ({ file, code: each })));
    }
  }

  /** A call may change any object that it is given or can see, and may do so without a trace: `seen[id] = true`. */
  private rebuildUsed(users: readonly Located<Code>[], isRemoved: boolean): void {
    for (const { file, code } of users) {
      if (!isStatement(code))
        for (const path of code.assigns) this.rebuild({ scope: this.usage.scopeOf(file, path), name: rootOf(path) });
      if (!code.acts) continue;
      for (const path of code.reads) {
        const value = this.usage.valueAt(file, path);
        const contents = isThing(value) ? this.start.contents.get(value) : undefined;
        if (contents?.kind !== "data" && contents?.kind !== "opaque") continue;
        // One with functions is a class or a module, which most calls only look at. A change to it is still found.
        const isCode = (item: Item): boolean => isThing(item) && this.start.contents.get(item)?.kind === "code";
        const isClass = contents.items.length === 0 && [...contents.fields.values()].some(isCode);
        if (isClass && !isRemoved) continue;
        for (const variable of this.start.nearestVariables(value as Thing)) this.rebuild(variable);
      }
    }
  }

  /** A statement that sets this runs again, or is gone. */
  private spoilAssigned(scope: string, path: string, code: Statement | undefined, isUsedWhole: boolean): void {
    const root = rootOf(path);
    if (root !== path && code) {
      const dot = path.lastIndexOf(".");
      const holder = this.start.valueAt(scope, path.slice(0, dot));
      const isFixed = isThing(holder) && this.start.contents.get(holder)?.kind === "constant";
      // If the field had a value before this statement, only making its object anew brings that back.
      const mayHaveSetIt = ({ code: maker }: Located<Code>): boolean =>
        isStatement(maker) &&
        some(maker.assigns, (whole) => whole !== path && isWithin(path, whole)) &&
        (maker.text.split(" ").includes(path.slice(dot + 1)) || (maker.acts && !isDefinition(code)));
      const isNeeded =
        some(code.reads, (read) => isWithin(read, path)) || this.usage.codeThatSees(scope, path).some(mayHaveSetIt);
      if (isNeeded && !isFixed) this.rebuild({ scope, name: root });
      else if (!isFixed) this.unset.add(scope, path);
      isUsedWhole &&= !isFixed;
    } else this.unset.add(scope, path);
    this.spoil(scope, path, isUsedWhole);
  }

  /** What uses this path runs again. With `isUsedWhole`, so does what uses an object that it is a field of. */
  private spoil(scope: string, path: string, isUsedWhole: boolean, through: readonly string[] = []): void {
    if (!this.spoilt.add(scope, path)) return;
    this.tasks.push(() => {
      const usesIt = ({ code }: Located<Code>): boolean =>
        some(code.reads, (read) => (isUsedWhole ? overlaps : isWithin)(read, path)) ||
        some(code.assigns, (set) => isWithin(set, path));
      this.runUsers(this.usage.codeThatSees(scope, path).filter(usesIt));
      if (isUsedWhole && this.program.modules.has(scope)) this.spoilImports(scope, path, through);
    });
  }

  private runUsers(users: readonly Located<Code>[]): void {
    for (const { file, code } of users) if (isStatement(code) && !this.added.has(code)) this.runAgain({ file, code });
    for (const file of new Set(users.map((user) => user.file))) {
      const functions = users.flatMap((user) =>
        user.file === file && !isStatement(user.code) ? (user.code as FunctionOutline) : [],
      );
      for (const caller of this.program.callersOf(file, functions)) this.runAgain(caller);
    }
  }
}
