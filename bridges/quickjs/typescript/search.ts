// Finds the TypeScript that a script may import, before it runs. What it misses is translated when it is imported.
import type { ScriptLink } from "../../../src/host/bridge.js";
import { folderOf, gamePath } from "../../../src/host/paths.js";
import { ROOT_INTERFACE } from "../../../src/spec/model.js";
import { isModuleFile, isTypeScript, resolve } from "../resolve.js";
import { requestsIn } from "../specifiers.js";
import { attempt } from "./translation.js";

/** No time limit covers the search, so it ends after this many imports and names. */
const MOST_SEARCHED = 5000;
/** The folder in `import("./levels/" + name)`, or in a template that begins so. */
const COMPUTED_IN_FOLDER = /\bimport\s*\(\s*(?:`(\.\.?\/[^`$\n]{0,500})\$\{|["'](\.\.?\/[^"'\n]{0,500})["']\s*\+)/g;
const NO_MODULE = /^\.|^node_modules$|\.(d|test|spec)\.m?ts$/i;

export class Search {
  /** The text of each file that it has found. */
  readonly found = new Map<string, string>();
  private searched = 0;

  /** It follows imports from these files, but not into those that it is to `skip`. */
  constructor(
    private readonly link: ScriptLink,
    roots: readonly string[],
    skip: (file: string) => boolean,
  ) {
    const files = new Set(roots);
    for (const file of files) {
      const source = isModuleFile(file) ? attempt(() => link.readSource(file)) : undefined;
      if (source === undefined) continue;
      if (isTypeScript(file)) this.found.set(file, source);
      for (const imported of this.importsOf(file, source)) if (!skip(imported)) files.add(imported);
    }
  }

  private *importsOf(file: string, source: string): Iterable<string> {
    for (const { specifier, how } of requestsIn(source)) {
      if (++this.searched > MOST_SEARCHED) return;
      const imported = specifier !== ROOT_INTERFACE && attempt(() => resolve(this.link, file, specifier, how));
      if (imported) yield imported;
    }
    if (file.includes("node_modules/")) return;
    for (const [, inTemplate, start = inTemplate as string] of source.matchAll(COMPUTED_IN_FOLDER)) {
      const folder = attempt(() => gamePath(`${folderOf(file) || "."}/${folderOf(start)}`));
      if (folder) yield* this.filesFrom(folder);
    }
  }

  /** The TypeScript modules in a folder, and in those below it. */
  private filesFrom(top: string): string[] {
    const paths = [top];
    for (const folder of paths) {
      if (++this.searched > MOST_SEARCHED) break;
      for (const name of attempt(() => this.link.listFolder(folder)) ?? []) {
        if (!NO_MODULE.test(name)) paths.push(`${folder}/${name}`);
      }
    }
    return paths.filter(isTypeScript);
  }
}
