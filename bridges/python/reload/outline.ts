// The outline of a Python file, and what the code in the sandbox needs to know of it.
import { addTo } from "../../../src/host/reload/align.js";
import type { FunctionOutline, Import, Outline, Statement } from "../../../src/host/reload/outline.js";
import type { Details } from "./expressions.js";
import type { Sites } from "./sites.js";
import { type PythonField, StatementWalker } from "./statements.js";

/** A function's site and first line. A lambda also has the line and the byte at which its body begins. */
export type Place = [site: number, line: number, bodyLine: number, bodyByte: number];

export class PythonOutline implements Outline {
  readonly statements: readonly Statement[];
  readonly functions: readonly FunctionOutline[];
  readonly fields: readonly PythonField[];
  readonly details: ReadonlyMap<FunctionOutline, Details>;
  /** With the line ends that the compiler sees. */
  private readonly text: string;
  private byStatement: Map<Statement, FunctionOutline[]> | undefined;
  private starts: number[] | undefined;

  constructor(
    file: string,
    readonly source: string,
  ) {
    this.text = source.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
    const walker = new StatementWalker(file, this.text);
    walker.walk();
    this.statements = walker.outliner.statements;
    this.functions = walker.outliner.functions;
    this.fields = walker.fields;
    this.details = walker.details;
  }

  isShared(): boolean {
    return false;
  }

  /** As it is written. */
  sourceOf({ line, lastLine }: Statement): string {
    return this.text.slice(this.lineStarts[line - 1], this.lineStarts[lastLine]);
  }

  /** A source of these statements alone, each on its own lines, for the compiler. */
  excerpt(statements: readonly Statement[]): string {
    return statements
      .map((each, index) => "\n".repeat(each.line - 1 - (statements[index - 1]?.lastLine ?? 0)) + this.sourceOf(each))
      .join("");
  }

  /** Whether the file has `from __future__ import annotations`, which changes how all of it compiles. */
  get postponesAnnotations(): boolean {
    const isIt = ({ module, name }: Import): boolean => module === "__future__" && name === "annotations";
    return this.statements.some(({ imports }) => imports.some(isIt));
  }

  /** An import from `__future__` must come before all but a docstring. */
  get hasLateFuture(): boolean {
    const isFuture = ({ imports }: Statement): boolean => imports.some(({ module }) => module === "__future__");
    const before = this.statements.slice(0, Math.max(this.statements.findLastIndex(isFuture), 0));
    return before.some((each, index) => !isFuture(each) && (index > 0 || !/^r?".*" ;$/s.test(each.text)));
  }

  functionsOf(statement: Statement): FunctionOutline[] {
    if (!this.byStatement) {
      this.byStatement = new Map();
      for (const fn of this.functions) addTo(this.byStatement, fn.statement, fn);
    }
    return this.byStatement.get(statement) ?? [];
  }

  placeOf(fn: FunctionOutline, sites: Sites): Place {
    const site = sites.numberOf(fn.site);
    const body = this.details.get(fn)?.body;
    if (body === undefined) return [site, fn.line, 0, 0];
    let line = fn.line;
    while ((this.lineStarts[line] as number) <= body) line++;
    return [site, fn.line, line, new TextEncoder().encode(this.text.slice(this.lineStarts[line - 1], body)).length];
  }

  private get lineStarts(): readonly number[] {
    if (!this.starts) {
      this.starts = [0];
      for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) this.starts.push(at + 1);
    }
    return this.starts;
  }
}
