// The files that a script has loaded, and what each statement of their top levels did.
import { addTo } from "./align.js";
import { type Call, withInner } from "./call-log.js";
import type { FileEdit, Version } from "./compare.js";
import type { Count, Skip } from "./counts.js";
import type { Code, FunctionOutline, Outline, Statement } from "./outline.js";

/** One version of a file. It is only outlined when a reload needs that. */
export interface Text {
  readonly file: string;
  source: string | undefined;
  outline?: Outline | undefined;
}

/** What one line or statement did when it last ran. */
export class Step {
  readonly calls: Call[] = [];
  /** The first lines of the functions that it called. */
  readonly ran = new Map<Text, Set<number>>();
  readonly dataFiles = new Set<string>();
  usesState = false;
  /** For a statement that was added while the game ran. */
  counts: readonly Count[] = [];
  skips: readonly Skip[] = [];

  /** `random` is the state in which it found the language's random numbers. */
  constructor(readonly random: Uint8Array | undefined) {}

  /** The steps of a statement's lines as one. */
  static join(steps: readonly Step[]): Step {
    if (steps.length === 1) return steps[0] as Step;
    const whole = new Step(steps[0]?.random);
    for (const { calls, ran, dataFiles, usesState } of steps) {
      for (const call of calls) whole.calls.push(call);
      for (const [text, lines] of ran) whole.ran.set(text, new Set([...(whole.ran.get(text) ?? []), ...lines]));
      for (const file of dataFiles) whole.dataFiles.add(file);
      whole.usesState ||= usesState;
    }
    whole.calls.sort((a, b) => a.number - b.number);
    return whole;
  }
}

/** A reload replaces it, and never changes it. */
export interface Module {
  readonly text: Text;
  /** By line. Once the text has an outline, by each statement's first line. */
  steps: Map<number, Step>;
}

export interface Located<T extends Code> {
  readonly file: string;
  readonly code: T;
}

export class Program {
  /** Each comes after those that it imports. */
  modules = new Map<string, Module>();
  /** Files that a top level has read as data. */
  readonly dataFiles = new Set<string>();
  private lastSite = 0;
  /** The functions that any top level has ever called. They spare most edits a search through all the steps. */
  private readonly sitesRun = new Set<number>();
  private readonly linesRun = new WeakMap<Text, Set<number>>();

  constructor(private readonly makeOutline: (file: string, source: string) => Outline) {}

  /** Those that have run to their end. */
  get files(): string[] {
    return [...this.modules].flatMap(([file, { text }]) => (text.source === undefined ? [] : file));
  }

  module(file: string): Module {
    const module = this.modules.get(file) ?? { text: { file, source: undefined }, steps: new Map() };
    this.modules.set(file, module);
    return module;
  }

  /** A new text, with a new site for each function. */
  read(file: string, source: string): Version {
    const outline = this.makeOutline(file, source);
    for (const fn of outline.functions) fn.site = ++this.lastSite;
    return { source, outline };
  }

  outline(file: string): Outline {
    const module = this.module(file);
    const { text } = module;
    if (text.outline) return text.outline;
    text.outline = this.read(file, text.source ?? "").outline;
    for (const { line, site } of text.outline.functions)
      if (this.linesRun.get(text)?.has(line)) this.sitesRun.add(site);
    const byStatement = new Map<number, Step[]>();
    for (const [line, step] of module.steps) addTo(byStatement, this.statementAt(file, line)?.line ?? line, step);
    module.steps = new Map([...byStatement].map(([line, steps]) => [line, Step.join(steps)]));
    return text.outline;
  }

  /** The last one that begins on or before this line. */
  statementAt(file: string, line: number): Statement | undefined {
    const { statements } = this.outline(file);
    let [low, high] = [0, statements.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((statements[middle] as Statement).line <= line) low = middle;
      else high = middle;
    }
    return statements[low];
  }

  stepOf({ file, code }: Located<Statement>): Step | undefined {
    return this.modules.get(file)?.steps.get(code.line);
  }

  /** Takes a file's new version. Each statement keeps the step of its old one. */
  follow({ file, source, after, earlier }: FileEdit): void {
    const steps = [...earlier].flatMap(([code, was]): [number, Step][] => {
      const step = this.stepOf({ file, code: was });
      return step ? [[code.line, step]] : [];
    });
    this.modules.set(file, { text: { file, source, outline: after }, steps: new Map(steps) });
  }

  /** The files that a statement of this one has just imported go before it. */
  placeImports(file: string, known: ReadonlySet<string>): void {
    if (this.modules.size === known.size) return;
    const imported = [...this.modules].filter(([name]) => !known.has(name));
    this.modules = new Map([...this.modules].flatMap((entry) => (entry[0] === file ? [...imported, entry] : [entry])));
  }

  setStep({ file, code }: Located<Statement>, step: Step): void {
    const { text, steps } = this.module(file);
    this.modules.set(file, { text, steps: new Map(steps).set(code.line, step) });
  }

  /** The engine calls of all steps but these. */
  statementCalls(except?: ReadonlySet<Step | undefined>): Call[] {
    const steps = [...this.modules.values()].flatMap(({ steps }) => [...steps.values()]);
    return steps.flatMap((step) => (except?.has(step) ? [] : withInner(step.calls)));
  }

  /** The statements whose steps pass a test. Only their files are outlined. */
  statementsWhere(test: (step: Step) => boolean): Located<Statement>[] {
    return this.files.flatMap((file) => {
      const lines = [...this.module(file).steps].flatMap(([line, step]) => (test(step) ? line : []));
      return [...new Set(lines.flatMap((line) => this.statementAt(file, line) ?? []))].map((code) => ({ file, code }));
    });
  }

  /** The statements that called any of these functions of one file. */
  callersOf(file: string, functions: readonly FunctionOutline[]): Located<Statement>[] {
    if (!functions.some(({ site }) => this.sitesRun.has(site))) return [];
    const sites = new Set(functions.map(({ site }) => site));
    const linesByText = new Map<Text, number[]>();
    return this.statementsWhere(({ ran }) => {
      for (const [text, called] of ran) {
        if (text.file !== file) continue;
        const lines =
          linesByText.get(text) ??
          text.outline?.functions.flatMap(({ site, line }) => (sites.has(site) ? line : [])) ??
          [];
        linesByText.set(text, lines);
        if (lines.some((line) => called.has(line))) return true;
      }
      return false;
    });
  }

  noteRun(step: Step, file: string, line: number): void {
    const { text } = this.module(file);
    step.ran.set(text, (step.ran.get(text) ?? new Set()).add(line));
    // Once a text has an outline its sites are known, and until then its lines stand for them.
    if (text.outline) for (const fn of text.outline.functions) fn.line === line && this.sitesRun.add(fn.site);
    else this.linesRun.set(text, (this.linesRun.get(text) ?? new Set()).add(line));
  }

  /** The functions that a step called, as they are now. */
  calledBy(step: Step | undefined): Located<FunctionOutline>[] {
    return [...(step?.ran ?? [])].flatMap(([text, lines]) => {
      const { file } = text;
      if (this.modules.get(file)?.text.source === undefined) return [];
      const { functions } = this.outline(file);
      const sites = new Set(text.outline?.functions.flatMap(({ site, line }) => (lines.has(line) ? site : [])));
      return functions.flatMap((code) => (sites.has(code.site) ? { file, code } : []));
    });
  }

  /** The files that may use a name. It spares the others from being outlined. */
  filesWith(words: readonly string[]): string[] {
    return this.files.filter((file) => words.some((word) => this.module(file).text.source?.includes(word)));
  }
}

/** The words by which an import may ask for a file: its own name, and that of a folder or package that it stands for. */
export function namesOf(file: string): string[] {
  const parts = file.replace(/\.[^./]*$/, "").split("/");
  const own = parts.at(-1) as string;
  const folder = /^(index|init|__init__)$/.test(own) ? parts.slice(-2, -1) : [];
  const inPackages = parts.lastIndexOf("node_modules");
  return [own, ...folder, ...(inPackages < 0 ? [] : parts.slice(inPackages + 1, inPackages + 3))];
}

/** Statements, each given with its file, in the order of a load: a module's where it is first imported. */
export function inRunningOrder(program: Program, chosen: ReadonlyMap<Statement, string>): Located<Statement>[] {
  const files = new Set(chosen.values());
  const left = new Set(program.files.filter((file) => files.has(file)).reverse());
  const visit = (file: string): Located<Statement>[] => {
    if (!left.delete(file)) return [];
    const { statements } = program.outline(file);
    return [...statements.filter(({ hoisted }) => hoisted), ...statements.filter(({ hoisted }) => !hoisted)].flatMap(
      (code) => {
        const imported = [...left].filter((other) =>
          code.imports.some(({ module }) => namesOf(other).includes(module)),
        );
        return [...imported.reverse().flatMap(visit), ...(chosen.has(code) ? [{ file, code }] : [])];
      },
    );
  };
  const ranks = new Map(program.files.map((file, rank) => [file, rank]));
  let order: Located<Statement>[] = [];
  for (const file of [...left]) {
    // What none of the later files imports goes first, unless they have taken a module that it imports too.
    const own = visit(file);
    const names = [...new Set(own.map((each) => each.file))].flatMap((each) =>
      program.outline(each).statements.flatMap(({ imports }) => imports.map(({ module }) => module)),
    );
    const isNeeded = (other: string): boolean =>
      (ranks.get(other) as number) < (ranks.get(file) as number) && namesOf(other).some((name) => names.includes(name));
    const needed = new Set([...files].filter(isNeeded));
    const at = order.findLastIndex((each) => needed.has(each.file)) + 1;
    order = [...order.slice(0, at), ...own, ...order.slice(at)];
  }
  return order;
}
