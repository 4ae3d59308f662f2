// Lua's tokens.

export interface Token {
  readonly text: string;
  readonly kind: "name" | "string" | "number" | "word" | "end";
  readonly line: number;
  readonly lastLine: number;
  /** Where it begins in the source. */
  readonly at: number;
}

const KEYWORDS = new Set(
  `and break do else elseif end false for function goto if in local nil not or repeat return then true until
  while`.split(/\s+/),
);
const SKIPPED = /(?:\s+|--\[(=*)\[[\s\S]*?\]\1\]|--[^\r\n]*)*/y;
const NAME = /[A-Za-z_]\w*/y;
const NUMBER = /0[xX](?:[pP][+-]|[\w.])*|\.?\d(?:[eE][+-]|[\w.])*/y;
const STRING = /"(?:[^"\\]+|\\[\s\S])*"|'(?:[^'\\]+|\\[\s\S])*'|\[(=*)\[[\s\S]*?\]\1\]/y;
const SIGN = /\.{1,3}|[=~<>]=|<<|>>|\/\/|::|[\s\S]/y;
const NEW_LINE = 10;

/** It takes anything. What is not Lua fails in the parser, or in Lua's own. */
export function tokenize(source: string, from = 0, fromLine = 1): Token[] {
  const tokens: Token[] = [];
  let [at, line] = [from, fromLine];
  const match = (pattern: RegExp): number => {
    pattern.lastIndex = at;
    return pattern.test(source) ? pattern.lastIndex : 0;
  };
  const moveTo = (end: number): void => {
    for (; at < end; at++) if (source.charCodeAt(at) === NEW_LINE) line++;
  };
  for (moveTo(match(SKIPPED)); at < source.length; moveTo(match(SKIPPED))) {
    const [start, firstLine] = [at, line];
    let kind: Token["kind"] = "name";
    let end = match(NAME);
    if (!end) [kind, end] = ["number", match(NUMBER)];
    if (!end) [kind, end] = ["string", match(STRING)];
    if (!end) [kind, end] = ["word", match(SIGN)];
    const text = source.slice(start, end);
    moveTo(end);
    tokens.push({
      text,
      kind: kind === "name" && KEYWORDS.has(text) ? "word" : kind,
      line: firstLine,
      lastLine: line,
      at: start,
    });
  }
  tokens.push({ text: "", kind: "end", line, lastLine: line, at });
  return tokens;
}

export function hasConst(source: string): boolean {
  return /<\s*const\s*>/.test(source);
}

/** Lua folds a `<const>` into the code that uses it. As a plain variable, it can be read and edited like any other. */
export function withoutConst(source: string): string {
  if (!hasConst(source)) return source;
  const tokens = tokenize(source);
  let [result, from] = ["", 0];
  let isInLocal = false;
  for (const [index, { text, kind, at }] of tokens.entries()) {
    if (isInLocal && text === "<" && tokens[index + 1]?.text === "const") {
      const end = (tokens[index + 2]?.at ?? at) + 1;
      result += source.slice(from, at) + source.slice(at, end).replace(/\S/g, " ");
      from = end;
    }
    isInLocal = text === "local" || (isInLocal && (kind === "name" || ",<>".includes(text)));
  }
  return result + source.slice(from);
}
