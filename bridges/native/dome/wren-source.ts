// The classes that a module's Wren source declares. Bodies are skipped, as there is no VM to run them.
import type { Signature } from "./signature.js";

export interface WrenMember extends Signature {
  /** The class that declares it. */
  readonly className: string;
  readonly isConstructor: boolean;
  /** "foreign" has none: the plugin registers a function for it. */
  readonly body: "foreign" | "empty" | "wren";
}

export interface WrenClass {
  readonly name: string;
  readonly isForeign: boolean;
  /** With the instance members that it inherits from classes of the same module. */
  readonly members: readonly WrenMember[];
}

interface Token {
  readonly text: string;
  readonly at: number;
}

const RAW_QUOTE = '"""';
const TOKEN = /\/\/[^\n]*|[ \t\r]+|\w+|\.\.\.?|[<>=!]=|<<|>>|./sy;

/** Throws, with the line, if it cannot follow the source. */
export function readWrenClasses(source: string): WrenClass[] {
  return new ClassReader(source).read();
}

class ClassReader {
  private readonly tokens: Token[] = [];
  private readonly classes: WrenClass[] = [];
  private next = 0;

  constructor(private readonly source: string) {
    for (let at = 0; at < source.length; ) {
      const end = this.endOfToken(at);
      const text = source.slice(at, end);
      if (!/^([ \t\r]|\/[/*])/.test(text)) this.tokens.push({ text, at });
      at = end;
    }
  }

  read(): WrenClass[] {
    while (this.next < this.tokens.length) {
      const isForeign = this.take("foreign");
      if (this.take("class")) this.readClass(isForeign);
      else if (this.take("{")) this.skipTo("{", "}");
      else this.next++;
    }
    return this.classes;
  }

  private readClass(isForeign: boolean): void {
    const name = this.name();
    const parent = this.take("is") ? this.name() : undefined;
    this.skipTo("", "{");
    const members: WrenMember[] = [];
    while (!this.take("}")) {
      if (this.take("#")) this.skipAttribute();
      else if (!this.take("\n")) members.push({ ...this.readMember(), className: name });
    }
    const inherited = this.classes.find((other) => other.name === parent)?.members ?? [];
    members.push(...inherited.filter(({ isStatic }) => !isStatic));
    this.classes.push({ name, isForeign, members });
  }

  private readMember(): Omit<WrenMember, "className"> {
    const isForeign = this.take("foreign");
    const isConstructor = this.take("construct");
    const isStatic = this.take("static") || isConstructor;
    const signature = this.readSignature();
    if (isForeign) return { ...signature, isStatic, isConstructor, body: "foreign" };
    this.expect("{");
    const body = this.skipTo("{", "}").every(({ text }) => text === "\n") ? "empty" : "wren";
    return { ...signature, isStatic, isConstructor, body };
  }

  private readSignature(): Omit<Signature, "isStatic"> {
    const count = (open: string, close: string): number =>
      this.skipTo(open, close).filter(({ text }) => /^\w/.test(text)).length;
    const takesValue = (): boolean => this.take("=") && this.expect("(") && count("(", ")") === 1;
    if (this.take("[")) {
      const arity = count("[", "]");
      return takesValue()
        ? { kind: "subscriptSetter", name: "", arity: arity + 1 }
        : { kind: "subscript", name: "", arity };
    }
    const name = /^[-+*/%<>=!&|^~.]/.test(this.peek()) ? (this.tokens[this.next++] as Token).text : this.name();
    if (this.take("(")) return { kind: "method", name, arity: count("(", ")") };
    return takesValue() ? { kind: "setter", name, arity: 1 } : { kind: "getter", name, arity: 0 };
  }

  /** `#key`, `#!key = value` or `#group(key = value, …)`. */
  private skipAttribute(): void {
    this.take("!");
    this.name();
    if (this.take("(")) this.skipTo("(", ")");
    else this.skipTo("", "\n");
  }

  /** Gives what lies before the `close` that matches an `open` which has been taken. */
  private skipTo(open: string, close: string): Token[] {
    const start = this.next;
    for (let depth = 1; depth > 0; this.next++) {
      const text = this.peek();
      if (this.next >= this.tokens.length) this.fail(JSON.stringify(close));
      depth += Number(text === open) - Number(text === close);
    }
    return this.tokens.slice(start, this.next - 1);
  }

  private peek(): string {
    return this.tokens[this.next]?.text ?? "";
  }

  private take(text: string): boolean {
    const isNext = this.peek() === text;
    if (isNext) this.next++;
    return isNext;
  }

  private expect(text: string): true {
    return this.take(text) || this.fail(JSON.stringify(text));
  }

  private name(): string {
    return /^[A-Za-z_]/.test(this.peek()) ? (this.tokens[this.next++] as Token).text : this.fail("a name");
  }

  private fail(expected: string): never {
    const token = this.tokens[this.next];
    const line = this.source.slice(0, token?.at).split("\n").length;
    const found = token ? JSON.stringify(token.text.slice(0, 40)) : "the end";
    throw new Error(`line ${line} of its source has ${found} where Wren expects ${expected}`);
  }

  /** A string, with the code that it interpolates, is one token. So is a comment, with those inside it. */
  private endOfToken(start: number): number {
    const { source } = this;
    let at = start + 1;
    if (source.startsWith(RAW_QUOTE, start)) {
      const end = source.indexOf(RAW_QUOTE, start + RAW_QUOTE.length);
      return end < 0 ? source.length : end + RAW_QUOTE.length;
    }
    if (source.startsWith("/*", start)) {
      for (at++; at < source.length && !source.startsWith("*/", at); ) {
        at = source.startsWith("/*", at) ? this.endOfToken(at) : at + 1;
      }
      return at + 2;
    }
    if (source[start] === '"') {
      while (at < source.length && source[at] !== '"') {
        at = source.startsWith("%(", at) ? this.endOfBrackets(at + 2) : at + (source[at] === "\\" ? 2 : 1);
      }
      return at + 1;
    }
    TOKEN.lastIndex = start;
    return start + (TOKEN.exec(source) as RegExpExecArray)[0].length;
  }

  private endOfBrackets(start: number): number {
    let at = start;
    for (let depth = 1; depth > 0 && at < this.source.length; at = this.endOfToken(at)) {
      depth += Number(this.source[at] === "(") - Number(this.source[at] === ")");
    }
    return at;
  }
}
