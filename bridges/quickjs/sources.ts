// A game's file as the JavaScript that QuickJS compiles. Every line stays where it was.
import type { ScriptLink } from "../../src/host/bridge.js";
import { messageOf } from "../../src/host/errors.js";
import type { Platform } from "../../src/host/platform.js";
import type { ModuleList } from "./module-list.js";
import { Refusal } from "./refusal.js";
import { isTypeScript } from "./resolve.js";
import { Translations } from "./typescript/translations.js";

export class Sources {
  private readonly typeScript: Translations;

  constructor(
    private readonly link: ScriptLink,
    modules: ModuleList,
    platform: Platform,
  ) {
    this.typeScript = new Translations(link, modules, platform);
  }

  /** Does what cannot be done in the middle of an import. With `changed`, the script's other modules stay loaded. */
  prepare(changed?: readonly string[]): Promise<void> {
    return this.typeScript.prepare(changed);
  }

  translate(file: string, source: string): string {
    if (/\.json$/i.test(file)) return jsonModule(this.link, file, source);
    return isTypeScript(file) ? this.typeScript.codeOf(file, source) : source;
  }

  /** The text of a module that is no file of the game, if the code that `translate` gave imports one of this name. */
  supportModule(name: string): string | undefined {
    return this.typeScript.support.get(name);
  }
}

export function lineAt(source: string, index: number): number {
  return source.slice(0, Math.max(index, 0)).split("\n").length;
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
