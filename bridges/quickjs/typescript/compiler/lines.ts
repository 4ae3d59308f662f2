// Lays the compiler's output back on the lines of its source, so that nothing else needs a source map.
import { parse, type Token, tokTypes } from "acorn";
import * as ts from "typescript-6";
import { SourceFault } from "./source-fault.js";

/** Lines only go forwards. Of two tokens that the compiler has swapped, the one that weighs more keeps its line. */
const WEIGHT = { full: 1, less: 1e-3, least: 1e-6 };
/** A line break after or before one of these would end the statement. QuickJS also takes it so in an accessor. */
const NO_BREAK_AFTER = /^(return|throw|break|continue|yield|async|get|set)$/;
const NO_BREAK_BEFORE = /^(=>|\+\+|--)$/;

/** A part of the source whose tokens give way to others. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly rank: "less" | "least";
}

/** From an offset in the output to one in the source. */
type Places = ReadonlyMap<number, number>;

interface Word {
  readonly token: Token;
  readonly text: string;
  /** It begins a statement of the top level. */
  readonly isFirst: boolean;
  /** The line that it came from, counted from 0. */
  line: number | undefined;
  weight: number;
}

/** It throws a `SourceFault` for output that is not JavaScript, which is how tsc passes on some faults of the source. */
export function onSourceLines(source: string, output: string, mappings: string, moved: readonly Stretch[]): string {
  const places = placesOf(source, output, mappings);
  const words = wordsOf(output, places);
  const lineOf = linesOf(source);
  trace(words, source, places, lineOf, moved);
  keepHeaviestOrder(words, (lineOf[source.length] as number) + 1);
  gatherStatements(words);
  return write(words);
}

function placesOf(source: string, output: string, mappings: string): Places {
  const [from, to] = [ts.computeLineStarts(output), ts.computeLineStarts(source)];
  const places = new Map<number, number>();
  for (const { generatedLine, generatedCharacter, sourceLine, sourceCharacter = 0 } of ts.decodeMappings(mappings)) {
    if (sourceLine === undefined) continue;
    places.set((from[generatedLine] as number) + generatedCharacter, (to[sourceLine] as number) + sourceCharacter);
  }
  return places;
}

function wordsOf(output: string, places: Places): Word[] {
  const tokens: Token[] = [];
  try {
    const { body } = parse(output, { ecmaVersion: "latest", sourceType: "module", onToken: tokens });
    const starts = new Set(body.map(({ start }) => start));
    return tokens.slice(0, -1).map((token) => {
      const text = output.slice(token.start, token.end);
      return { token, text, isFirst: starts.has(token.start), line: undefined, weight: 0 };
    });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    let { pos = 0 } = error as { pos?: number };
    while (pos > 0 && !places.has(pos)) pos--;
    throw new SourceFault(error.message.replace(/ \(\d+:\d+\)$/, ""), places.get(pos) ?? 0);
  }
}

/** By offset. QuickJS counts only line feeds. */
function linesOf(source: string): Uint32Array {
  const lines = new Uint32Array(source.length + 1);
  for (let at = 0, line = 0; at < source.length; at++) {
    if (source[at] === "\n") line++;
    lines[at + 1] = line;
  }
  return lines;
}

/** The map has no places for most punctuation, so this reads on in the source for as long as the two agree. */
function trace(words: Word[], source: string, places: Places, lineOf: Uint32Array, moved: readonly Stretch[]): void {
  const ranks = new Float32Array(moved.length > 0 ? source.length : 0).fill(WEIGHT.full);
  for (const { start, end, rank } of moved) ranks.fill(WEIGHT[rank], start, end);
  let next: number | undefined;
  for (const word of words) {
    const mapped = places.get(word.token.start);
    const from = mapped ?? (word.isFirst ? undefined : next);
    next = undefined;
    if (from === undefined) continue;
    const at = source.startsWith(word.text, from) ? from : ts.skipTrivia(source, from);
    if (source.startsWith(word.text, at)) {
      [word.line, word.weight] = [lineOf[at], ranks[at] ?? WEIGHT.full];
      next = at + word.text.length;
    } else if (mapped !== undefined) [word.line, word.weight] = [lineOf[mapped], WEIGHT.least];
  }
}

/** Takes the line from every word that is not in the heaviest series whose lines never go back. */
function keepHeaviestOrder(words: readonly Word[], lineCount: number): void {
  interface Series {
    readonly word: Word;
    readonly weight: number;
    readonly before: Series | undefined;
  }
  // A Fenwick tree, of the heaviest series that ends on each line.
  const tree = new Array<Series | undefined>(lineCount + 1).fill(undefined);
  const heaviestUpTo = (line: number): Series | undefined => {
    let best: Series | undefined;
    for (let at = line + 1; at > 0; at -= at & -at) if ((tree[at]?.weight ?? 0) > (best?.weight ?? 0)) best = tree[at];
    return best;
  };
  for (const word of words) {
    if (word.line === undefined) continue;
    const before = heaviestUpTo(word.line);
    const series = { word, weight: (before?.weight ?? 0) + word.weight, before };
    for (let at = word.line + 1; at <= lineCount; at += at & -at) {
      if (series.weight > (tree[at]?.weight ?? 0)) tree[at] = series;
    }
  }
  let series = heaviestUpTo(lineCount - 1);
  for (const word of words.toReversed()) {
    if (word === series?.word) series = series.before;
    else word.line = undefined;
  }
}

/**
 * A reload takes statements that share a line for one. So each begins on the line of its first word that has one,
 * and what the compiler puts before them all begins with the first.
 */
function gatherStatements(words: readonly Word[]): void {
  let first = words[0];
  let hasBegun = false;
  for (const word of words) {
    if (word.isFirst && hasBegun) first = word;
    if (word.line === undefined) continue;
    if (first) first.line = word.line;
    [first, hasBegun] = [undefined, true];
  }
}

function write(words: readonly Word[]): string {
  const parts: string[] = [];
  /** For each open template, whether it has a tag. */
  const templates: boolean[] = [];
  let line = 0;
  let before: Word | undefined;
  for (const word of words) {
    const { type } = word.token;
    const isInTemplate = isTemplateText(word) || (before && isTemplateText(before));
    const mayBreak = !isInTemplate && !NO_BREAK_AFTER.test(before?.text ?? "") && !endsExpression(word, before);
    const breaks = mayBreak ? Math.max((word.line ?? 0) - line, 0) : 0;
    if (breaks > 0) parts.push("\n".repeat(breaks));
    else if (before && needsSpace(before, word)) parts.push(" ");
    line += breaks;

    if (type === tokTypes.backQuote && isInTemplate) templates.pop();
    else if (type === tokTypes.backQuote) templates.push(before !== undefined && isOperand(before));
    const mayEscape = word.line === undefined && !(isTemplateText(word) && templates.at(-1));
    const text = mayEscape ? onOneLine(word.text) : word.text;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) line++;
    parts.push(text);
    before = word;
  }
  return parts.join("");
}

/** QuickJS cannot read `0xff.toString()`, which is what tsc makes of `(0xff as number).toString()`. */
const needsSpace = ({ token: before }: Word, { token }: Word): boolean =>
  before.end < token.start || (before.type === tokTypes.num && token.type === tokTypes.dot);

const isTemplateText = ({ token }: Word): boolean =>
  token.type === tokTypes.template || token.type === tokTypes.invalidTemplate;

const isOperand = ({ token, text }: Word): boolean =>
  token.type === tokTypes.name || token.type === tokTypes.privateId || /^([)\]`]|this)$/.test(text);

const endsExpression = (word: Word, before: Word | undefined): boolean =>
  before !== undefined && NO_BREAK_BEFORE.test(word.text) && isOperand(before);

/** A string or a template that has been moved must not push down what follows it. */
function onOneLine(text: string): string {
  if (!text.includes("\n")) return text;
  return text.replace(/\\.|\n/gs, (found) => (found === "\n" ? "\\n" : found === "\\\n" ? "" : found));
}
