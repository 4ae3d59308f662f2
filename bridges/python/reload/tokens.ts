// Python's tokens. Nothing here looks for errors: for text that does not compile, it only has to end.

export interface Token {
  /** "end" closes a logical line. A keyword is an "operator". */
  readonly kind: "name" | "literal" | "operator" | "open" | "close" | "end" | "indent" | "dedent";
  readonly text: string;
  readonly line: number;
  readonly lastLine: number;
  /** Its place in the source. */
  readonly start: number;
  /** For an opening bracket, the index of the closing one. */
  partner: number;
}

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);
const NAME = /[\w\u0080-\uffff]+/y;
const NUMBER = /0[xXoObB][\da-fA-F_]+|[\d_]*\.?[\d_]*(?:[eE][-+]?[\d_]+)?[jJ]?/y;
const OPERATOR = /\.\.\.|->|[,.~]|(?:\*\*|\/\/|<<|>>|.)=?/y;
const STRING_PREFIX = /^(?:[rubft]|r[bft]|[bft]r)$/i;

/** Its lines must end in "\n". The fields of an f-string follow the string itself, each in brackets. */
export function tokenize(source: string): Token[] {
  const scanner = new Scanner(`${source}\n`);
  scanner.file();
  return scanner.tokens;
}

class Scanner {
  readonly tokens: Token[] = [];
  private at = 0;
  private line = 1;

  constructor(private readonly source: string) {}

  file(): void {
    const { source } = this;
    const indents = [0];
    for (;;) {
      const width = this.indentation();
      for (; width < (indents.at(-1) as number); indents.pop()) this.mark("dedent");
      if (this.at >= source.length) return;
      if (width > (indents.at(-1) as number)) {
        indents.push(width);
        this.mark("indent");
      }
      while (this.skipSpace(false) !== "\n" && this.at < source.length) this.token();
      if (this.tokens.at(-1)?.text === ";") this.tokens.pop();
      this.mark("end");
    }
  }

  /** Goes to the first token of the next line that has one. */
  private indentation(): number {
    for (let width = 0; this.at < this.source.length; this.at++) {
      const character = this.source[this.at];
      if (character === "#") this.at = this.source.indexOf("\n", this.at) - 1;
      else if (character === " " || character === "\t") width++;
      else if (character === "\n" || character === "\f") {
        if (character === "\n") this.line++;
        width = 0;
      } else return width;
    }
    return 0;
  }

  private skipSpace(inBrackets: boolean): string | undefined {
    for (const { source } = this; ; this.at++) {
      const character = source[this.at];
      if (character === " " || character === "\t" || character === "\f") continue;
      if (character === "#") this.at = source.indexOf("\n", this.at) - 1;
      else if (character === "\\" || (character === "\n" && inBrackets)) {
        if (character === "\\" && source[++this.at] !== "\n") throw new SyntaxError("a backslash is out of place");
        this.line++;
      } else return character;
    }
  }

  private token(): void {
    const { source, at } = this;
    const character = source[at] as string;
    if (character === '"' || character === "'") this.string("");
    else if (character === "(" || character === "[" || character === "{") {
      const open = this.add("open", character);
      while (!")]}".includes(this.skipSpace(true) ?? ")")) this.token();
      open.partner = this.tokens.length;
      this.add("close", source[this.at] ?? ")");
    } else if (isDigit(character) || (character === "." && isDigit(source[at + 1]))) {
      this.add("literal", this.match(NUMBER));
    } else if (character === ";") this.add("end", ";");
    else {
      const word = this.match(NAME);
      const next = source[at + word.length];
      if (!word) this.add("operator", this.match(OPERATOR));
      else if ((next === '"' || next === "'") && STRING_PREFIX.test(word)) this.string(word.toLowerCase());
      else this.add(KEYWORDS.has(word) ? "operator" : "name", word);
    }
  }

  private string(prefix: string): void {
    const { source, line, at: start } = this;
    const mark = source[start + prefix.length] as string;
    const quote = source.startsWith(mark.repeat(3), start + prefix.length) ? mark.repeat(3) : mark;
    const index = this.tokens.length;
    this.mark("literal");
    const first = start + prefix.length + quote.length;
    this.at = first;
    this.characters(quote, /[ft]/.test(prefix), prefix.includes("r"));
    // A formatter that changes the quotes has not changed the string.
    const text = `${prefix}"${source.slice(first, this.at)}"`;
    this.tokens[index] = { kind: "literal", text, line, lastLine: this.line, start, partner: 0 };
    this.at += quote.length;
  }

  /** Goes up to `end`: the closing quote, or the brace after a field's format. */
  private characters(end: string, hasFields: boolean, isRaw: boolean): void {
    const { source } = this;
    while (this.at < source.length && !source.startsWith(end, this.at)) {
      const character = source[this.at++];
      const next = source[this.at];
      if (character === "\n") this.line++;
      else if (character === "\\") {
        if (hasFields && !isRaw && source.startsWith("N{", this.at))
          this.at = source.indexOf("}", this.at) + 1 || source.length;
        else if (next === "\\" || next === end[0]) this.at += next === "}" ? 0 : 1;
      } else if (character === "{" && hasFields) {
        if (next === "{" && end !== "}") this.at++;
        else this.field(isRaw);
      }
    }
  }

  private field(isRaw: boolean): void {
    this.mark("operator", "+"); // or the bracket would read as a call
    const open = this.mark("open", "{");
    for (let next = this.skipSpace(true); next && next !== ":" && next !== "}"; next = this.skipSpace(true)) {
      const conversion = /^(?:=\s*)?(?:![a-z])?(?=\s*[:}])/.exec(this.source.slice(this.at, this.at + 8))?.[0];
      if (conversion && !conversion.includes("\n")) this.at += conversion.length;
      else this.token();
    }
    this.characters("}", true, isRaw);
    open.partner = this.tokens.length;
    this.add("close", "}");
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    return pattern.test(this.source) ? this.source.slice(this.at, pattern.lastIndex) : "";
  }

  private add(kind: Token["kind"], text: string): Token {
    const token = { kind, text, line: this.line, lastLine: this.line, start: this.at, partner: 0 };
    this.tokens.push(token);
    this.at += text.length;
    return token;
  }

  /** A token that takes no room. Those that end something are on the line of its last token. */
  private mark(kind: Token["kind"], text = ""): Token {
    const line = kind === "dedent" ? (this.tokens.at(-1) as Token).lastLine : this.line;
    const token = { kind, text, line, lastLine: line, start: this.at, partner: 0 };
    this.tokens.push(token);
    return token;
  }
}

function isDigit(character: string | undefined): boolean {
  return character !== undefined && character >= "0" && character <= "9";
}
