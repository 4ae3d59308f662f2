// What a reload knows of a file's text: its top-level statements, its functions, and the names that each uses.
// A language walks its own syntax, and tells an `Outliner` what it meets.

/** One name that an import binds. */
export interface Import {
  /** The last word of what it asks for: "orc" for `enemies.orc` and for "./enemies/orc.js". "" is the file itself. */
  readonly module: string;
  /** All that it asks for, if two files can have that last word. */
  readonly specifier?: string;
  /** The variable of that module, or "" for all of them as one object. */
  readonly name: string;
  /** The importer's own variable. "" passes it on to the importer's importers, as `export *` does. */
  readonly as: string;
  /** It takes the values that all the variables have just then, as Python's `import *` does. */
  readonly copies?: boolean;
}

/**
 * Code, without the functions that are written inside it. A path is a module-level or global variable and the
 * fields that follow it, such as "config.window.width". It ends before a computed key, and before a method's name.
 */
export interface Code {
  line: number;
  lastLine: number;
  /** Its tokens. Comments, spacing and the inside of its functions leave no trace here. */
  text: string;
  readonly reads: Set<string>;
  /** Paths that it declares, sets or deletes. `list[i] = x` only reads `list`, and acts. */
  readonly assigns: Set<string>;
  readonly imports: Import[];
  /** It calls something, or sets a computed key, so it may change more than it assigns. */
  acts: boolean;
}

/** Statements that share a line count as one, since a line is all that a running script can tell of its place. */
export interface Statement extends Code {
  /** `text` without what is only `incidental`. While this stays the same, nothing that uses it has to run again. */
  essence: string;
  /** The language runs it before the rest of its file. */
  hoisted: boolean;
  /** It has a top-level `await`. */
  waits: boolean;
}

export interface FunctionOutline extends Code {
  /** Such as "Enemy.think". "" if it has none. */
  readonly name: string;
  /** The tokens just before it, such as those of the call that it is passed to. */
  readonly context: string;
  readonly parent: FunctionOutline | undefined;
  readonly statement: Statement;
  /** The same in every version of the file that has this function, and in no other function of the script. */
  site: number;
}

/** A field that a class gives each new instance. */
export interface Field {
  /** The path of the class. */
  readonly owner: string;
  readonly name: string;
  readonly line: number;
}

export interface Outline {
  readonly statements: readonly Statement[];
  /** In the order in which they begin. */
  readonly functions: readonly FunctionOutline[];
  readonly fields: readonly Field[];
  /** Whether all files share the variable of this name, as they do a global of Lua. */
  isShared(name: string): boolean;
}

const CONTEXT_TOKENS = 8;

interface Open {
  readonly code: Code;
  readonly tokens: string[];
  readonly locals: Set<string>;
}

export function rootOf(path: string): string {
  const dot = path.indexOf(".");
  return dot < 0 ? path : path.slice(0, dot);
}

export class Outliner {
  readonly statements: Statement[] = [];
  readonly functions: FunctionOutline[] = [];
  /** While it is set, tokens stay out of the statement's `essence`: those of a class's methods, say. */
  incidental = false;
  /** The statement, and the functions that are open in it. */
  private open: Open[] = [];
  private essence: string[] = [];
  private firstFunction = 0;

  /** Call it before each top-level statement's first token. It gives the last one again if they share a line. */
  beginStatement(line: number): Statement {
    const last = this.statements.at(-1);
    if (last && last.lastLine >= line) return last;
    this.finish();
    const statement = { ...emptyCode(line), essence: "", hoisted: false, waits: false };
    this.statements.push(statement);
    this.open = [{ code: statement, tokens: [], locals: new Set() }];
    return statement;
  }

  /** `line` is the one that the runtime gives as the function's first. */
  beginFunction(name: string, line: number): FunctionOutline {
    const context = this.innermost.tokens.slice(-CONTEXT_TOKENS).join(" ");
    const parent = this.open.length > 1 ? (this.code as FunctionOutline) : undefined;
    const fn = { ...emptyCode(line), name, context, parent, statement: this.statements.at(-1) as Statement, site: 0 };
    this.token("ƒ", line);
    this.functions.push(fn);
    this.open.push({ code: fn, tokens: [], locals: new Set() });
    return fn;
  }

  endFunction(): void {
    const closed = this.open.pop() as Open;
    const inside = this.functions.slice(this.functions.lastIndexOf(closed.code as FunctionOutline));
    close(closed, inside);
    this.code.lastLine = Math.max(this.code.lastLine, closed.code.lastLine);
  }

  /** The innermost function that is open, or else the statement. */
  get code(): Code {
    return this.innermost.code;
  }

  /** `line` is the one on which it ends. */
  token(text: string, line: number): void {
    const { code, tokens } = this.innermost;
    tokens.push(text);
    if (line > code.lastLine) code.lastLine = line;
    if (this.open.length === 1 && !this.incidental) this.essence.push(text);
  }

  /** A variable of the innermost function, or of a block of the statement. It hides the module's of that name. */
  declareLocal(name: string): void {
    this.innermost.locals.add(name);
  }

  /** Call it after the last token. */
  finish(): void {
    const [open] = this.open.splice(0);
    if (!open) return;
    close(open, [open.code, ...this.functions.slice(this.firstFunction)]);
    (open.code as Statement).essence = this.essence.splice(0).join(" ");
    this.firstFunction = this.functions.length;
  }

  private get innermost(): Open {
    return this.open[this.open.length - 1] as Open;
  }
}

function emptyCode(line: number): Code {
  return { line, lastLine: line, text: "", reads: new Set(), assigns: new Set(), imports: [], acts: false };
}

function close({ code, tokens, locals }: Open, inside: readonly Code[]): void {
  code.text = tokens.join(" ");
  if (locals.size === 0) return;
  for (const { reads, assigns } of inside) {
    for (const path of reads) if (locals.has(rootOf(path))) reads.delete(path);
    for (const path of assigns) if (locals.has(rootOf(path))) assigns.delete(path);
  }
}
