// Goes through a game's folder, and sorts its files by their names and by [site] in game.toml.
import type { SiteSettings } from "../../engine/page-settings.js";
import type { Folder } from "../../host/platform.js";
import { RECORD_FILE } from "./output.js";
import { matcherOf } from "./patterns.js";
import { isPrivate, unpublishedKind } from "./unpublished.js";

const MAX_DEPTH = 32;
export const EXCLUDED = "what exclude lists";

export interface SortedFiles {
  readonly published: string[];
  /** Each file with the reason. Private ones are in neither list. */
  readonly leftOut: Map<string, string>;
  /** The patterns that matched nothing. */
  readonly unmatched: string[];
  isExcluded(path: string): boolean;
}

interface Pattern {
  readonly text: string;
  matches(path: string): boolean;
}

export function sortFiles(folder: Folder, site: SiteSettings, output: string): SortedFiles {
  const patternOf = (text: string): Pattern => ({ text, matches: matcherOf(text) });
  const [excludes, allIncludes] = [site.exclude.map(patternOf), site.include.map(patternOf)];
  const unmatched = new Set([...excludes, ...allIncludes]);
  const published: string[] = [];
  const leftOut = new Map<string, string>();

  function matches(patterns: readonly Pattern[], path: string): boolean {
    const matching = patterns.filter((pattern) => pattern.matches(path));
    for (const pattern of matching) unmatched.delete(pattern);
    return matching.length > 0;
  }

  /** A link that leaves the folder is an error only if it would be published. */
  function kindOf(path: string): "file" | "folder" | undefined {
    try {
      return folder.kind(path);
    } catch {
      return "file";
    }
  }

  /** `inherited` is why `parent` is left out. "private" goes untold. */
  function walk(parent: string, depth: number, inherited: string | undefined, above: readonly Pattern[]): void {
    if (depth > MAX_DEPTH) {
      if (inherited) return;
      throw new Error(`"${parent}" is too deep. Does a link lead back to a folder above it?`);
    }
    for (const name of folder.list(parent)) {
      const path = parent ? `${parent}/${name}` : name;
      // Only a pattern that spells its name out reaches what is private, so "*.json" takes nothing out of .vscode.
      const includes = isPrivate(path) ? above.filter(({ text }) => text.split("/").includes(name)) : above;
      const isFolder = kindOf(path) === "folder";
      const marked = isFolder ? `${path}/` : path;
      const isListed = matches(excludes, marked);
      if (path === output || (isPrivate(path) && includes.length === 0)) continue;
      const text = (): string => new TextDecoder().decode(folder.read(path));
      const reason =
        isPrivate(path) || inherited === "private"
          ? "private"
          : isListed
            ? EXCLUDED
            : (inherited ?? unpublishedKind(marked, text));
      if (isFolder) {
        if (!folder.kind(`${path}/${RECORD_FILE}`)) walk(path, depth + 1, reason, includes);
      } else if (matches(includes, path) || !reason) published.push(path);
      else if (reason !== "private") leftOut.set(path, reason);
    }
  }

  walk("", 0, undefined, allIncludes);
  return {
    published,
    leftOut,
    unmatched: [...unmatched].map(({ text }) => text),
    isExcluded: (path) => excludes.some((pattern) => pattern.matches(path)),
  };
}
