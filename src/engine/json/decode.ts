// JSON text to `data`. `JSON.parse` would round large integers, name no line, and build a value of any size.
import { type Data, setKey } from "../../host/data.js";
import { HOST_LIMITS, ITEM_BYTES, MEGABYTE } from "../../host/limits.js";
import { WIDE_INTEGER_RANGES } from "../../spec/model.js";

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?/y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids these in a string
const PLAIN_TEXT = /[^"\\\0-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const WORDS = [
  ["true", true],
  ["false", false],
  ["null", null],
] as const;
/** No integer with more characters fits an i64. */
const LONGEST_INTEGER = 20;
const [SPACE, TAB, NEWLINE, RETURN] = [32, 9, 10, 13];

/** `name` is what an error calls the text. `spend` is told of the work, and stops it by throwing. */
export function decodeJson(text: string, name: string, spend: (bytes: number) => void): Data {
  return new Decoder(text, name, spend).whole();
}

class Decoder {
  private at = 0;
  private items = 0;

  constructor(
    private readonly text: string,
    private readonly name: string,
    private readonly spend: (bytes: number) => void,
  ) {}

  whole(): Data {
    if (this.text.startsWith("\ufeff")) this.at++;
    const value = this.value(0);
    if (this.next() !== "") this.expected("the end");
    return value;
  }

  private value(depth: number): Data {
    this.spend(ITEM_BYTES);
    if (++this.items * ITEM_BYTES > HOST_LIMITS.valueBytes) {
      this.fail(`the value is larger than ${HOST_LIMITS.valueBytes / MEGABYTE} MB`);
    }
    const first = this.next();
    if (first === '"') return this.string();
    if (first !== "[" && first !== "{") return this.scalar();
    if (depth >= HOST_LIMITS.dataDepth) this.fail(`the value is nested more than ${HOST_LIMITS.dataDepth} deep`);
    this.at++;
    return first === "[" ? this.list(depth + 1) : this.map(depth + 1);
  }

  private list(depth: number): Data[] {
    const list: Data[] = [];
    if (this.take("]")) return list;
    do list.push(this.value(depth));
    while (this.take(","));
    if (!this.take("]")) this.expected('"," or "]"');
    return list;
  }

  private map(depth: number): Record<string, Data> {
    const map: Record<string, Data> = {};
    if (this.take("}")) return map;
    do {
      if (this.next() !== '"') this.expected("a key in double quotes");
      const key = this.string();
      if (!this.take(":")) this.expected('":"');
      setKey(map, key, this.value(depth));
    } while (this.take(","));
    if (!this.take("}")) this.expected('"," or "}"');
    return map;
  }

  private string(): string {
    const start = this.at++;
    let hasEscapes = false;
    for (this.match(PLAIN_TEXT); this.text[this.at] === "\\"; this.match(PLAIN_TEXT)) {
      if (!this.match(ESCAPE)) this.fail("this is no escape. Write \\\\ for a backslash");
      this.spend(ITEM_BYTES);
      hasEscapes = true;
    }
    if (this.text[this.at] !== '"') this.expected("the closing quote");
    const quoted = this.text.slice(start, ++this.at);
    const string: string = hasEscapes ? JSON.parse(quoted) : quoted.slice(1, -1);
    if (hasEscapes && !string.isWellFormed()) this.fail("this string has half of a surrogate pair", start);
    return string;
  }

  private scalar(): Data {
    const start = this.at;
    const [digits, fraction, exponent] = this.match(NUMBER) ?? [];
    if (digits === undefined) {
      const [word, value] = WORDS.find(([each]) => this.text.startsWith(each, start)) ?? this.expected("a value");
      this.at += word.length;
      return value;
    }
    const number = Number(digits);
    if (!Number.isFinite(number)) this.fail("this number is too large", start);
    if (fraction || exponent || Number.isSafeInteger(number) || digits.length > LONGEST_INTEGER) return number;
    const [integer, [min, max]] = [BigInt(digits), WIDE_INTEGER_RANGES.i64];
    return integer >= min && integer <= max ? integer : number;
  }

  /** The next character that is no space, or "" at the end. */
  private next(): string {
    let code = this.text.charCodeAt(this.at);
    while (code === SPACE || code === NEWLINE || code === TAB || code === RETURN)
      code = this.text.charCodeAt(++this.at);
    return this.text.charAt(this.at);
  }

  private take(character: string): boolean {
    if (this.next() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private expected(what: string): never {
    const [found] = this.text.slice(this.at, this.at + 20).match(/^(\w+|.)/su) ?? [];
    const hint = found === "/" ? ". JSON has no comments" : "";
    this.fail(`expected ${what}, and found ${found === undefined ? "the end" : JSON.stringify(found)}${hint}`);
  }

  private fail(problem: string, at = this.at): never {
    let [line, lineStart] = [1, 0];
    for (let end = this.text.indexOf("\n"); end >= 0 && end < at; end = this.text.indexOf("\n", end + 1)) {
      [line, lineStart] = [line + 1, end + 1];
    }
    throw new Error(`cannot read ${this.name} as JSON, at line ${line}, column ${at - lineStart + 1}: ${problem}`);
  }
}
