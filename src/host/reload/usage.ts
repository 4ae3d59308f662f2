// Which code of a program uses a variable, and what a name stands for in a file.
import { isThing } from "./contents.js";
import type { Item, Thing } from "./editor.js";
import { type Code, rootOf, type Statement } from "./outline.js";
import { type Located, namesOf, type Program } from "./program.js";
import type { StartingValues } from "./starting-values.js";

export class Usage {
  constructor(
    private readonly program: Program,
    private readonly start: StartingValues,
  ) {}

  scopeOf(file: string, path: string): string {
    return this.program.modules.has(file) && this.program.outline(file).isShared(rootOf(path)) ? "" : file;
  }

  /** The starting value at a path, as a file sees it. */
  valueAt(file: string, path: string, depth = 0): Item | undefined {
    if (!this.program.modules.has(file)) return this.start.valueAt(file, path) ?? this.start.valueAt("", path);
    const value = this.start.valueAt(this.scopeOf(file, path), path);
    if (value !== undefined || depth > 8) return value;
    const imports = this.program.outline(file).statements.flatMap((statement) => statement.imports);
    for (const { module, name, as } of imports.filter(({ as }) => as === rootOf(path))) {
      const inner = name ? name + path.slice(as.length) : path.slice(as.length + 1);
      for (const other of this.program.files.filter((each) => inner && namesOf(each).includes(module))) {
        const found = this.valueAt(other, inner, depth + 1);
        if (found !== undefined) return found;
      }
    }
    return undefined;
  }

  /** Whether an older statement further down uses this thing. */
  isReadAfter({ file, code }: Located<Statement>, thing: Thing, added: ReadonlyMap<Statement, string>): boolean {
    const later = this.program.outline(file).statements.filter((other) => other.line > code.line && !added.has(other));
    return later
      .flatMap((other) => [{ file, code: other }, ...this.program.calledBy(this.program.stepOf({ file, code: other }))])
      .some((user) =>
        some(user.code.reads, (path) => [path, rootOf(path)].some((each) => this.valueAt(user.file, each) === thing)),
      );
  }

  /** Whether a statement made its object by copying the functions of this one, as some class libraries make a subclass. */
  hasCopied({ file, code }: Located<Statement>, source: Thing | undefined): boolean {
    const fieldsOf = (value: Item | undefined): ReadonlyMap<Item, Item> =>
      (isThing(value) && this.start.contents.get(value)?.fields) || new Map();
    const functions = [...fieldsOf(source)].filter(
      ([, value]) => isThing(value) && this.start.contents.get(value)?.kind === "code",
    );
    return some(code.assigns, (path) =>
      functions.some(([key, value]) => fieldsOf(this.valueAt(file, path)).get(key) === value),
    );
  }

  codeThatSees(scope: string, path: string): Located<Code>[] {
    if (scope) return this.program.modules.has(scope) ? this.codeIn(scope) : [];
    return this.program
      .filesWith([rootOf(path)])
      .flatMap((file) => (this.scopeOf(file, path) ? [] : this.codeIn(file)));
  }

  codeIn(file: string): Located<Code>[] {
    const { statements, functions } = this.program.outline(file);
    return [...statements, ...functions].map((code) => ({ file, code }));
  }
}

export function some(paths: ReadonlySet<string>, test: (path: string) => boolean): boolean {
  for (const path of paths) if (test(path)) return true;
  return false;
}

export function isStatement(code: Code): code is Statement {
  return "essence" in code;
}

/** It only gives new names to what another module has made. */
export function isImport({ imports, acts, assigns }: Code): boolean {
  return imports.length > 0 && !acts && !some(assigns, (path) => !imports.some(({ as }) => as === path));
}

/** It does nothing but define a function. */
export function isDefinition({ acts, text }: Code): boolean {
  return !acts && text.includes("ƒ") && !text.includes("{");
}
