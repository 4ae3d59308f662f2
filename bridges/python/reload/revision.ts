// What sandbox/editing.py has to do for a file's new version.
import type { FunctionOutline, Statement } from "../../../src/host/reload/outline.js";
import type { Place, PythonOutline } from "./outline.js";
import type { Sites } from "./sites.js";

interface Plan {
  /** The functions of the excerpt. */
  readonly places: Place[];
  /** The other functions, which keep their code: each site, and the number of lines by which it has moved. */
  readonly kept: [number, number][];
  readonly edited: number[];
  /** A site, a parameter and its default's new source, which is "" if it has none any more. */
  readonly defaults: [number, string, string][];
}

/** `excerpt` has the statements that must be compiled: all but those that are written as they were. */
export function planRevision(
  before: PythonOutline,
  after: PythonOutline,
  sites: Sites,
): { excerpt: string; plan: Plan } {
  const earlier = new Map(before.functions.map((fn) => [fn.site, fn]));
  const plan: Plan = { places: [], kept: [], edited: [], defaults: [] };
  const oldSources = new Set(before.statements.map((statement) => before.sourceOf(statement)));
  const compilesAlike = before.postponesAnnotations === after.postponesAnnotations;

  function isAsItWas(statement: Statement): boolean {
    const functions = after.functionsOf(statement);
    if (!functions[0]) return oldSources.has(after.sourceOf(statement));
    const old = earlier.get(functions[0].site)?.statement;
    if (!old || !compilesAlike || before.sourceOf(old) !== after.sourceOf(statement)) return false;
    if (!before.functionsOf(old).every(({ site }, index) => site === functions[index]?.site)) return false;
    for (const { site } of functions) plan.kept.push([sites.numberOf(site), statement.line - old.line]);
    return true;
  }

  function addDefaults(old: FunctionOutline, fn: FunctionOutline): void {
    const [was, is] = [before.details.get(old)?.defaults, after.details.get(fn)?.defaults];
    for (const name of new Set([...(was?.keys() ?? []), ...(is?.keys() ?? [])])) {
      if (was?.get(name) !== is?.get(name)) plan.defaults.push([sites.numberOf(fn.site), name, is?.get(name) ?? ""]);
    }
  }

  const changed = after.statements.filter((statement) => !isAsItWas(statement));
  for (const fn of changed.flatMap((statement) => after.functionsOf(statement))) {
    plan.places.push(after.placeOf(fn, sites));
    const old = earlier.get(fn.site);
    if (!old || old.text === fn.text) continue;
    plan.edited.push(sites.numberOf(fn.site));
    // The host sees to the other defaults, by running their statements again.
    if (fn.parent) addDefaults(old, fn);
  }
  return { excerpt: after.excerpt(changed), plan };
}
