// Tells an `Outliner` what Python's expressions, targets and parameters read and assign.
import { type FunctionOutline, Outliner, rootOf } from "../../../src/host/reload/outline.js";
import type { Token } from "./tokens.js";

/** What sandbox/swapping.py needs of a function beyond its outline. */
export interface Details {
  /** For a lambda, where its body begins in the source. Several may share a line. */
  body: number | undefined;
  /** The source of each parameter's default. */
  readonly defaults: Map<string, string>;
  readonly parameters: string[];
}

export interface Scope {
  readonly kind: "module" | "class" | "function";
  /** What the names of the definitions in it begin with, such as "Enemy.". */
  readonly prefix: string;
  /** A function's `global` names, and the names that a class has bound. */
  readonly names: Set<string>;
}

export type Stops = (token: Token) => boolean;

export const stopsAt = (...texts: string[]): Stops => {
  const all = new Set(texts);
  return ({ kind, text }) => kind === "operator" && all.has(text);
};
export const NO_STOPS: Stops = () => false;
const AFTER_DEFAULT = stopsAt(",", ":");
const AFTER_LAMBDA = stopsAt(",", ":", "=", "for", "async", "as", "from");
const AFTER_ITERABLE = stopsAt("if", "for", "async");
const AFTER_ANNOTATION = stopsAt(",", "=", ":");
export const IN = stopsAt("in");

export class ExpressionWalker {
  readonly outliner = new Outliner();
  readonly details = new Map<FunctionOutline, Details>();
  protected at = 0;
  protected scope: Scope = { kind: "module", prefix: "", names: new Set() };
  /** The variables of the comprehensions that are open. */
  private hidden: string[] = [];

  constructor(
    protected readonly source: string,
    protected readonly tokens: readonly Token[],
  ) {}

  protected get next(): Token {
    return this.tokens[this.at] as Token;
  }

  protected take(): Token {
    const token = this.tokens[this.at++] as Token;
    this.outliner.token(token.kind === "end" ? ";" : token.text || token.kind, token.lastLine);
    return token;
  }

  /** The index of the first stop that is not in further brackets, or else of the end of the line or the brackets. */
  protected find(stops: Stops, from = this.at): number {
    for (let at = from; ; at++) {
      const token = this.tokens[at] as Token;
      if (token.kind === "end" || token.kind === "close" || stops(token)) return at;
      if (token.kind === "open") at = token.partner;
    }
  }

  /** Takes tokens that read nothing, as those of an annotation, which Python does not evaluate. */
  protected takeUpTo(index: number): void {
    while (this.at < index) this.take();
  }

  protected expression(stops: Stops): void {
    for (let { next } = this; next.kind !== "end" && next.kind !== "close" && !stops(next); next = this.next) {
      const before = this.tokens[this.at - 1];
      if (next.kind === "open") this.brackets();
      else if (next.kind === "name" && before?.text !== ".") this.name();
      else if (next.text === "lambda") this.lambda();
      else if (this.take().text === "await") this.waits();
    }
  }

  protected waits(): void {
    const { code, statements } = this.outliner;
    code.acts = true;
    if (code === statements.at(-1)) Object.assign(code, { waits: true });
  }

  private name(): void {
    const after = (this.tokens[this.at + 1] as Token).text;
    if (after === ":=") this.bind(this.take().text);
    else if (after === "=" && /^[(,]$/.test(this.tokens[this.at - 1]?.text ?? "")) this.take();
    else this.read(this.path());
  }

  protected path(): string {
    let path = this.take().text;
    while (this.next.text === ".") path += this.take().text + this.take().text;
    return path;
  }

  protected read(path: string): void {
    const root = rootOf(path);
    if (this.hidden.includes(root) || (this.scope.kind === "class" && this.scope.names.has(root))) return;
    const { reads } = this.outliner.code;
    reads.add(path);
    if (path !== root && this.next.text === "(") reads.add(path.slice(0, path.lastIndexOf(".")));
  }

  protected bind(name: string): void {
    const { kind, names } = this.scope;
    if (kind === "class") names.add(name);
    else if (kind === "module" || names.has(name)) this.outliner.code.assigns.add(name);
    else this.outliner.declareLocal(name);
  }

  protected brackets(): void {
    const before = this.tokens[this.at - 1]?.kind;
    if (this.take().text === "(" && (before === "name" || before === "close")) this.outliner.code.acts = true;
    const outer = this.hidden;
    const isFor = ({ text }: Token): boolean => text === "for";
    const first = this.find(isFor);
    for (let at = first; isFor(this.tokens[at] as Token); at = this.find(isFor, at + 1)) {
      const names = this.tokens.slice(at, this.find(IN, at)).filter(({ kind }) => kind === "name");
      this.hidden = [...this.hidden, ...names.map(({ text }) => text)];
    }
    if (this.hidden !== outer) {
      // The first iterable is outside the comprehension's scope.
      const [inner, start] = [this.hidden, this.tokens[this.find(IN, first)]];
      this.expression((token) => token === start);
      this.hidden = outer;
      this.expression(AFTER_ITERABLE);
      this.hidden = inner;
    }
    this.expression(NO_STOPS);
    this.hidden = outer;
    this.take();
  }

  /** What is on the left of `=`, or after `for`, `as` or `del`. */
  protected targets(stops: Stops, alsoReads = false): void {
    for (let { next } = this; next.kind !== "end" && next.kind !== "close" && !stops(next); next = this.next) {
      const isGroup = next.kind === "open" && !this.continues(next.partner + 1);
      if (isGroup) {
        this.take();
        this.targets(NO_STOPS, alsoReads);
        this.take();
      } else if (next.kind === "operator") this.take();
      else this.target(stops, alsoReads);
    }
  }

  private continues(index: number): boolean {
    const { kind, text } = this.tokens[index] as Token;
    return kind === "open" || text === ".";
  }

  private target(stops: Stops, alsoReads: boolean): void {
    const path = this.next.kind === "name" ? this.path() : "";
    if (!path || this.continues(this.at)) {
      if (path) this.read(path);
      this.outliner.code.acts = true;
      this.expression((token) => token.text === "," || stops(token));
      return;
    }
    if (alsoReads) this.read(path);
    if (!path.includes(".")) this.bind(path);
    else if (this.scope.kind !== "class" || !this.scope.names.has(rootOf(path))) this.outliner.code.assigns.add(path);
  }

  private lambda(): void {
    const { line } = this.take();
    this.function("", line, this.parameters(false), (details) => {
      this.take();
      details.body = this.next.start;
      this.expression(AFTER_LAMBDA);
    });
  }

  /** Defaults and annotations go to the enclosing code. It gives the function's share of the tokens. */
  protected parameters(hasAnnotations: boolean): { details: Details; texts: string[] } {
    const details: Details = { body: undefined, defaults: new Map(), parameters: [] };
    const texts: string[] = [];
    while (this.next.kind !== "close" && this.next.text !== ":") {
      const { kind, text } = this.tokens[this.at++] as Token;
      if (text !== ",") texts.push(text);
      if (kind !== "name") continue;
      details.parameters.push(text);
      if (hasAnnotations && this.next.text === ":") this.takeUpTo(this.find(AFTER_ANNOTATION, this.at + 1));
      if (this.next.text !== "=") continue;
      this.outliner.token(text, this.next.line);
      this.take();
      const first = this.at;
      this.expression(AFTER_DEFAULT);
      details.defaults.set(text, this.source.slice(this.tokens[first]?.start, this.next.start).trim());
      for (const token of this.tokens.slice(first - 1, this.at)) texts.push(token.text);
    }
    return { details, texts };
  }

  protected function(
    name: string,
    line: number,
    { details, texts }: { details: Details; texts: string[] },
    body: (details: Details) => void,
  ): void {
    const { outliner, scope } = this;
    this.details.set(outliner.beginFunction(name && scope.prefix + name, line), details);
    this.scope = { kind: "function", prefix: `${scope.prefix}${name || "<lambda>"}.`, names: new Set() };
    for (const text of texts) outliner.token(text, line);
    for (const parameter of details.parameters) outliner.declareLocal(parameter);
    body(details);
    this.scope = scope;
    outliner.endFunction();
  }
}
