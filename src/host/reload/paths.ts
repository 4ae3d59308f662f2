// Paths such as "config.window.width": a variable, and fields inside it.

/** A set of paths for each scope. */
export class Paths {
  readonly byScope = new Map<string, Set<string>>();

  /** False if it was there already. */
  add(scope: string, path: string): boolean {
    const paths = this.byScope.get(scope) ?? new Set();
    this.byScope.set(scope, paths);
    return paths.size !== paths.add(path).size;
  }

  has(scope: string, path: string): boolean {
    return this.byScope.get(scope)?.has(path) ?? false;
  }

  *[Symbol.iterator](): Generator<[scope: string, path: string]> {
    for (const [scope, paths] of this.byScope) for (const path of paths) yield [scope, path];
  }
}

/** As the source has it. A language may tell variables of one name apart by a mark, as in "speed#1". */
export function spelt(path: string): string {
  return path.replace(/#\d+/g, "");
}

export function lastOf(path: string): string {
  return spelt(path.slice(path.lastIndexOf(".") + 1));
}

export function isWithin(path: string, whole: string): boolean {
  return path.startsWith(whole) && (path.length === whole.length || path[whole.length] === ".");
}

export function overlaps(a: string, b: string): boolean {
  return isWithin(a, b) || isWithin(b, a);
}
