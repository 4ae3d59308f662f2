// A variable that an edit gives another name, or turns from a global into a local, keeps its value.
import type { FileEdit } from "./compare.js";
import { withFields } from "./contents.js";
import type { Contents, Things } from "./editor.js";
import type { Outline } from "./outline.js";
import { spelt } from "./paths.js";
import type { StartingValues, Variable } from "./starting-values.js";

export type Rename = readonly [from: Variable, to: Variable];

/** A new name counts if some function or statement that used the old one is the same but for that. */
export function findRenames({ file, before, after, editedFunctions, earlier }: FileEdit): Rename[] {
  const isTopLevelSame =
    earlier.size === after.statements.length &&
    earlier.size === before.statements.length &&
    [...earlier].every(([code, was]) => code.text === was.text);
  if (isTopLevelSame && editedFunctions.every(({ assigns }) => assigns.size === 0)) return [];
  const [had, has] = [variablesOf(before), variablesOf(after)];
  const variable = ({ isShared }: Outline, name: string): Variable => ({ scope: isShared(name) ? "" : file, name });
  const come = [...has].filter((name) => !had.has(name));
  if (come.length === 0) return [];
  const versions = [
    ...editedFunctions.map((fn) => [before.functions.find(({ site }) => site === fn.site), fn] as const),
    ...[...earlier].map(([code, was]) => [was, code] as const),
  ];
  return [...had].flatMap((from): Rename[] => {
    if (has.has(from)) return [];
    const isHeir = (to: string): boolean =>
      spelt(from) === spelt(to) ||
      versions.some(([was, code]) => {
        const [olds = [], news] = [was?.text.split(" "), code.text.split(" ")];
        return olds.length === news.length && olds.some((token, at) => token === spelt(from) && news[at] === spelt(to));
      });
    const [to, rival] = come.filter(isHeir);
    return to && !rival ? [[variable(before, from), variable(after, to)]] : [];
  });
}

/** Gives the new variable the live value, and the starting value, of the old one. */
export function carryOver(things: Things, start: StartingValues, [from, to]: Rename): StartingValues {
  const [source, target] = [things.scope(from.scope), things.scope(to.scope)];
  const carried = (old: Contents | undefined, contents: Contents): Contents => {
    const value = old?.fields.get(from.name);
    const moved = { fields: new Map(value === undefined ? [] : [[to.name, value]]), items: [] };
    return { ...contents, fields: withFields(contents, moved, [to.name]) };
  };
  things.write(target, carried(things.read(source), things.read(target)));
  return start.with(new Map([[target, carried(start.contents.get(source), start.contents.get(target) as Contents)]]));
}

/** Also those that only a function sets. */
function variablesOf({ statements, functions }: Outline): Set<string> {
  const codes = [...statements, ...functions].filter(({ imports }) => imports.length === 0);
  return new Set(codes.flatMap(({ assigns }) => [...assigns]).filter((path) => !path.includes(".")));
}
