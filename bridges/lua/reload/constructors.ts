// Lua has no declared fields. Those of a class are what its constructor sets: a function that calls `setmetatable`,
// or one that has a name by which class libraries call it.
import type { Code, Statement } from "../../../src/host/reload/outline.js";
import type { Entry, Expression, LuaField } from "./syntax.js";

const CALLED_BY_LIBRARIES = /(^|\.)(new|_*init|initialize|constructor)$/;

interface Begun {
  readonly fn: Code;
  readonly name: string;
  readonly path: string | undefined;
  /** Its first parameter. */
  readonly first: string | undefined;
  readonly statement: Statement;
  readonly depth: number;
  readonly localsBefore: number;
}

interface Open extends Begun {
  /** What it sets in each of its variables, outside any condition or loop. */
  readonly entries: Map<string, Entry[]>;
  /** The variable that it gives a class, or "" for a table that has none. */
  instance?: string | undefined;
  owner?: string | undefined;
}

export class Constructors {
  readonly fields: LuaField[] = [];
  private readonly open: Open[] = [];

  begin(fn: Begun): void {
    this.open.push({ ...fn, entries: new Map() });
  }

  declared(name: string, { entries, classed }: Expression, depth: number): void {
    const fn = this.open.at(-1);
    if (fn?.depth !== depth) return;
    if (entries) fn.entries.set(name, [...entries]);
    if (classed && !classed[0]?.local) {
      fn.entries.set(name, fn.entries.get("") ?? []);
      fn.instance = name;
    }
  }

  assigned(target: string, entry: Omit<Entry, "name">, value: Expression, depth: number): void {
    const fn = this.open.at(-1);
    const [variable = "", name, deeper] = target.split(".");
    if (!name) this.declared(variable, value, depth);
    else if (fn?.depth === depth && !deeper)
      fn.entries.set(variable, [...(fn.entries.get(variable) ?? []), { ...entry, name }]);
  }

  classed(args: readonly Expression[]): Expression {
    const [fn, [instance, metatable]] = [this.open.at(-1), args];
    if (fn && fn.instance === undefined && !metatable?.entries) {
      [fn.instance, fn.owner] = [instance?.local ?? "", metatable?.path];
      if (instance?.entries) fn.entries.set("", [...instance.entries]);
    }
    return { classed: args };
  }

  end(locals: readonly string[]): void {
    const { fn, name, path, first, statement, entries, localsBefore, ...found } = this.open.pop() as Open;
    const instance =
      found.instance ?? (CALLED_BY_LIBRARIES.test(name) ? (entries.has("self") ? "self" : first) : undefined);
    if (instance === undefined) return;
    const variables = [instance || "_", ...new Set(locals.filter((each) => each !== instance && each !== "..."))];
    const method = name.slice(name.lastIndexOf(".") + 1);
    const prefix = path?.includes(".") ? path.slice(0, path.lastIndexOf(".")) : undefined;
    for (const entry of entries.get(instance) ?? []) {
      if (entry.name.startsWith("__")) continue;
      this.fields.push({
        ...entry,
        fn,
        method,
        variables,
        localsBefore,
        // In `Orc = class { init = … }`, the statement's variable is only known at its end.
        get owner(): string {
          return found.owner ?? prefix ?? [...statement.assigns][0] ?? "";
        },
      });
    }
  }
}
