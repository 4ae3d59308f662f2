// JSON values that know where they stand in their file, so that a problem gets its line.
import type { Place, Problems, SpecSource } from "../errors.js";
import { SPEC_LIMITS } from "../limits.js";

type Value = null | boolean | number | string | JsonNode[] | Map<string, JsonNode>;

const HINT = "Compare it with what trestle gen --target json writes.";
const MAX_DEPTH = SPEC_LIMITS.nesting * 4;

/** Each accessor stops with a problem if the value is of another kind. */
export class JsonNode {
  constructor(
    readonly value: Value,
    readonly at: Place,
    private readonly problems: Problems,
  ) {}

  refuse(wanted: string): never {
    return this.problems.fail(this.at, `Expected ${wanted} here.`, HINT);
  }

  find(key: string): JsonNode | undefined {
    const found = this.value instanceof Map ? this.value.get(key) : this.refuse("an object");
    return found?.value === null ? undefined : found;
  }

  get(key: string): JsonNode {
    return this.find(key) ?? this.problems.fail(this.at, `This object has no "${key}".`, HINT);
  }

  /** A list that is left out is empty. */
  list(key: string): JsonNode[] {
    const found = this.find(key);
    return !found ? [] : Array.isArray(found.value) ? found.value : found.refuse("a list");
  }

  /** A flag that is left out is false. */
  flag(key: string): boolean {
    const found = this.find(key);
    return found ? (typeof found.value === "boolean" ? found.value : found.refuse("true or false")) : false;
  }

  text(): string {
    return typeof this.value === "string" && !/\p{Cs}/u.test(this.value) ? this.value : this.refuse("a string");
  }

  oneOf<T extends string>(...choices: T[]): T {
    return choices.find((choice) => choice === this.value) ?? this.refuse(`"${choices.join('" or "')}"`);
  }

  index(): number {
    const { value } = this;
    return typeof value === "number" && Number.isInteger(value) && value >= 0
      ? value
      : this.refuse("a whole number, from 0 up");
  }

  /** Generators write this into code, so it must be a name and no more. */
  cppName(): string {
    return /^[A-Za-z_:][\w: ]*$/.test(this.text()) ? this.text() : this.refuse("a C++ name");
  }
}

const TOKEN = /\s*("[^"\\\n]*(?:\\.[^"\\\n]*)*"|[\w.+-]+|\S|$)/y;

export function parseJson(source: SpecSource, problems: Problems): JsonNode {
  let token = "";
  let at: Place = { source, offset: 0, length: 0 };
  const advance = (): void => {
    TOKEN.lastIndex = at.offset + at.length;
    token = TOKEN.exec(source.text)?.[1] as string;
    at = { source, offset: TOKEN.lastIndex - token.length, length: token.length };
  };
  const refuse = (wanted: string): never =>
    problems.fail(at, `This is not JSON: expected ${wanted}.`, "Mend the file, or generate it again.");
  const expect = (mark: string): void => (token === mark ? advance() : refuse(`"${mark}"`));

  const items = (closing: string, read: () => void): void => {
    advance();
    for (let isFirst = true; token !== closing; isFirst = false) {
      if (!isFirst) expect(",");
      read();
    }
  };
  const scalar = (): Value => {
    try {
      return JSON.parse(token);
    } catch {
      return refuse("a value");
    }
  };
  const node = (depth: number): JsonNode => {
    const start = at;
    if (depth > MAX_DEPTH) problems.fail(at, `This is nested more than ${MAX_DEPTH} deep.`, HINT);
    const value = token === "[" ? [] : token === "{" ? new Map<string, JsonNode>() : scalar();
    if (Array.isArray(value)) items("]", () => value.push(node(depth + 1)));
    else if (value instanceof Map) {
      items("}", () => {
        const key = token.startsWith('"') ? node(depth).text() : refuse("a name in double quotes");
        expect(":");
        value.set(key, node(depth + 1));
      });
    }
    advance();
    return new JsonNode(value, start, problems);
  };

  advance();
  const root = node(0);
  return token === "" ? root : refuse("the end of the file");
}
