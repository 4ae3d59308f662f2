// IDL text to tokens, and the cursor that the grammar reads them with.
import type { Place, Problems, SpecSource } from "./errors.js";

export interface Token extends Place {
  readonly kind: "word" | "number" | "string" | "mark" | "end";
  /** For a string, its value. */
  readonly text: string;
  /** The `///` lines above it. */
  readonly doc?: string;
  /** A `///` comment after it, on its line. */
  trailingDoc?: string;
}

/** Letters beyond ASCII stay in their word, for the checker to refuse. Unicode classes would slow every start-up. */
const TOKEN =
  /\s*(?:([A-Za-z_\u00c0-\u1fff\u3040-\ud7ff][\w\u00c0-\u1fff\u3040-\ud7ff]*)|(\/\/[^\n]*)|(\/\*)|(-?\.?\d(?:[eE][+-]|[\w.])*)|(")|(->|\.\.\.|[\ud800-\udbff]?\S)|$)/y;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", 0: "\0", "\\": "\\", '"': '"' };

export function tokenize(source: SpecSource, problems: Problems): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  let doc: string | undefined;
  let lineHasToken = false;
  let offset = /^#!.*/.exec(text)?.[0].length ?? 0;
  const push = (kind: Token["kind"], value: string, length: number): void => {
    tokens.push({ kind, text: value, source, offset, length, doc: doc?.trim() || undefined });
    doc = undefined;
    lineHasToken = true;
  };

  for (;;) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(text) as RegExpExecArray;
    const found = match[0].trimStart();
    if (found === "") break;
    lineHasToken &&= !match[0].includes("\n");
    offset = TOKEN.lastIndex - found.length;
    let { length } = found;
    if (match[1]) push("word", found, length);
    else if (match[2]) {
      const line = /^\/\/\/(?!\/) ?(.*)/s.exec(found)?.[1]?.trimEnd();
      const last = tokens.at(-1);
      if (line !== undefined && last && lineHasToken && !"({".includes(last.text)) last.trailingDoc = line;
      else if (line !== undefined) doc = doc === undefined ? line : `${doc}\n${line}`;
    } else if (match[3]) {
      const end = text.indexOf("*/", offset + 2);
      if (end === -1) problems.fail({ source, offset, length }, "This comment never ends.", 'Close it with "*/".');
      length = end + 2 - offset;
    } else if (match[4]) push("number", found, length);
    else if (match[5]) {
      length = stringEnd(text, offset) - offset;
      push("string", stringValue({ source, offset, length }, problems), length);
    } else push("mark", found, length);
    offset += length;
  }
  offset = text.trimEnd().length;
  push("end", "", 0);
  return tokens;
}

/** Not a pattern: that would need stack for each escape. */
function stringEnd(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"' && text[at] !== "\n")
    at += text[at] === "\\" && text[at + 1] !== "\n" ? 2 : 1;
  return text[at] === '"' ? at + 1 : Math.min(at, text.length);
}

function stringValue(at: Place, problems: Problems): string {
  const quoted = at.source.text.slice(at.offset, at.offset + at.length);
  let closed = false;
  const value = quoted.slice(1).replace(/\\u\{(\w{1,6})\}|\\(.)|"/g, (written, hex, letter) => {
    if (written === '"') {
      closed = true;
      return "";
    }
    const point = Number(`0x${hex}`);
    if (point < 0xd800 || (point > 0xdfff && point <= 0x10ffff)) return String.fromCodePoint(point);
    if (ESCAPES[letter] === undefined) {
      problems.add(at, `${written} is not an escape.`, String.raw`Use \n, \r, \t, \0, \\, \" or \u{1f600}.`);
    }
    return ESCAPES[letter] ?? "";
  });
  if (!closed) problems.add(at, "This string never ends.", 'Close it with " on the same line.');
  return value;
}

/** Thrown after a syntax error has been reported, to skip to the next declaration. */
export const ABANDON = Symbol("abandon");

export class TokenCursor {
  index = 0;

  constructor(
    private readonly tokens: readonly Token[],
    readonly problems: Problems,
  ) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.max(0, Math.min(this.index + ahead, this.tokens.length - 1))] as Token;
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.index++;
    return token;
  }

  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && token.kind !== "string";
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string, hint: string): void {
    if (!this.accept(text)) this.unexpected(`"${text}"`, hint);
  }

  unexpected(wanted: string, hint: string): never {
    const token = this.peek();
    const kinds: Partial<Record<Token["kind"], string>> = { end: "the end of the file", string: "a string" };
    const found = kinds[token.kind] ?? JSON.stringify(token.text.slice(0, 40));
    return this.refuse(token, `Expected ${wanted}, but found ${found}.`, hint);
  }

  refuse(at: Place, message: string, hint: string): never {
    this.problems.add(at, message, hint);
    throw ABANDON;
  }

  /** Just past the last token read. */
  afterLast(): Place {
    const { source, offset, length } = this.peek(-1);
    return { source, offset: offset + length, length: 1 };
  }
}
