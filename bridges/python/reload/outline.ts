// The outline of a Python file, and what the code in the sandbox needs to know of it.
import type { FunctionOutline, Outline, Statement } from "../../../src/host/reload/outline.js";
import type { Details } from "./expressions.js";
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

  /** The statement alone, on its own lines. */
  sourceOf({ line, lastLine }: Statement): string {
    return "\n".repeat(line - 1) + this.text.slice(this.lineStarts[line - 1], this.lineStarts[lastLine]);
  }

  placeOf(fn: FunctionOutline): Place {
    const { site } = fn;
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
