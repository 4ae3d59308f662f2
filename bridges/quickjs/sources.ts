// A game's file as the JavaScript that QuickJS compiles. Every line stays where it was.
import type { ScriptLink } from "../../src/host/bridge.js";
import { Halt, messageOf } from "../../src/host/errors.js";
import { ROOT_INTERFACE } from "../../src/spec/model.js";
import { Refusal } from "./refusal.js";
import { isTypeScript, resolve } from "./resolve.js";
import { COMPUTED_IMPORT, SPECIFIER } from "./specifiers.js";
import type { Stripper } from "./typescript.js";

/** No time limit covers the search for TypeScript, so past this many imports it just assumes some. */
const MOST_SEARCHED = 5000;

let strip: Stripper | undefined;

export class Sources {
  /** A reload strips only the files that have changed. */
  private readonly stripped = new Map<string, { source: string; code: string }>();

  constructor(
    private readonly link: ScriptLink,
    private readonly isLoaded: (file: string) => boolean,
  ) {}

  /** Loading sucrase takes longer than all else at start-up, and it cannot be done in the middle of an import. */
  async prepare(changed?: readonly string[]): Promise<void> {
    if (!strip && this.mayReachTypeScript(changed)) strip = await (await import("./typescript.js")).loadStripper();
  }

  translate(file: string, source: string): string {
    if (/\.json$/i.test(file)) return jsonModule(this.link, file, source);
    if (!isTypeScript(file)) return source;
    const known = this.stripped.get(file);
    if (known?.source === source) return known.code;
    const code = stripTypes(this.link, file, source);
    this.stripped.set(file, { source, code });
    return code;
  }

  /** With the files that have changed, it looks only at those and at what they are the first to import. */
  private mayReachTypeScript(changed: readonly string[] | undefined): boolean {
    const { link } = this;
    const files = new Set(changed?.filter((file) => /\.m?[jt]s$/i.test(file)) ?? [link.file]);
    let searched = 0;
    for (const file of files) {
      if (isTypeScript(file)) return true;
      const source = attempt(() => link.readSource(file)) ?? "";
      if (COMPUTED_IMPORT.test(source) && !file.includes("node_modules/")) return true;
      for (const [, specifier = ""] of source.matchAll(SPECIFIER)) {
        if (++searched > MOST_SEARCHED) return true;
        const found = specifier !== ROOT_INTERFACE && attempt(() => resolve(link, file, specifier));
        if (found && !(changed && this.isLoaded(found))) files.add(found);
      }
    }
    return false;
  }
}

/** Running the script meets the same fault, and reports it with its line. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function lineAt(source: string, index: number): number {
  return source.slice(0, Math.max(index, 0)).split("\n").length;
}

function stripTypes(link: ScriptLink, file: string, source: string): string {
  if (!strip) {
    throw new Refusal(`${file} is TypeScript. Name it in an import of one of the game's own files.`, "syntax");
  }
  try {
    return strip(source, () => link.checkCall());
  } catch (error) {
    if (error instanceof Halt) throw error;
    const line = (error as { loc?: { line: number } }).loc?.line ?? 1;
    throw new Refusal(messageOf(error).replace(/ \(\d+:\d+\)$/, ""), "syntax", { file, line });
  }
}

function jsonModule(link: ScriptLink, file: string, source: string): string {
  try {
    JSON.parse(source);
  } catch (error) {
    const line = lineAt(source, faultInJson(link, source));
    throw new Refusal(`${file} is not valid JSON: ${messageOf(error)}`.toWellFormed(), "syntax", { file, line });
  }
  return `export default JSON.parse(${JSON.stringify(source)});`;
}

/** Not every message of `JSON.parse` has a position. This finds the longest start that is only unfinished. */
function faultInJson(link: ScriptLink, source: string): number {
  const isUnfinished = (length: number): boolean => {
    try {
      JSON.parse(source.slice(0, length));
      return true;
    } catch (error) {
      const message = messageOf(error);
      return /end of (JSON|data)/.test(message) || Number(message.match(/at position (\d+)/)?.[1]) >= length;
    }
  };
  let [good, bad] = [0, source.length + 1];
  while (bad - good > 1) {
    link.checkCall();
    const middle = (good + bad) >> 1;
    if (isUnfinished(middle)) good = middle;
    else bad = middle;
  }
  return good;
}
