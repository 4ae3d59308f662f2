// One call of a stopped Lua script.
import type { DebugFrame, DebugValue, Scope } from "../../../src/host/debug/frames.js";
import { type Member, membersOf, namesIn, withFields } from "../../../src/host/debug/trees.js";
import { FALSE, LUA_FUNCTION, Proto, TABLE } from "../binary/layout.js";
import { ENVIRONMENT } from "../reload/cells.js";
import { NOTHING } from "./evaluator.js";
import { type Held, isNil, tableAt } from "./held.js";
import type { Activation } from "./stack.js";
import { isName } from "./text.js";
import type { Tools } from "./tools.js";
import { Values } from "./values.js";
import type { Place, Places } from "./variables.js";

export class LuaFrame implements DebugFrame {
  readonly file: string;
  readonly line: number;
  readonly function: string | undefined;
  private readonly values: Values;

  constructor(
    private readonly tools: Tools,
    private readonly activation: Activation,
  ) {
    this.file = activation.code.file;
    this.line = tools.stack.lineOf(activation);
    this.function = tools.lua.frames.nameOf(activation.thread, activation.call);
    this.values = new Values(tools, (code) => this.first(code));
  }

  /** Lua names a function by its call. A callback has no such name, so it takes that of the file's variable for it. */
  findName(): string | undefined {
    const { finder, reader } = this.tools;
    const closure = finder.closureOf(this.activation);
    for (const [name, place] of finder.ofFile(this.file)) {
      const { tag, low } = reader.at(place.address());
      if (tag === LUA_FUNCTION && low === closure) return name;
    }
    return undefined;
  }

  scopes(): Scope[] {
    const { finder, lua } = this.tools;
    const { activation, values } = this;
    const isTopLevel = lua.runtime.word(activation.proto + Proto.lineDefined) === 0;
    const extra = finder
      .extraArguments(activation)
      .map((place, index): [string, Place] => [`...[${index + 1}]`, place]);
    const module: Places = isTopLevel ? new Map() : finder.module(activation);
    const closure = finder.upvalues(finder.closureOf(activation));
    for (const [name, place] of closure) if (module.get(name)?.address() === place.address()) closure.delete(name);
    const scope = (kind: Scope["kind"], fields: Member[]): Scope => ({ kind, ...withFields(fields) });
    return [
      scope("locals", values.variables(new Map([...finder.locals(activation), ...(isTopLevel ? [] : extra)]))),
      scope("closure", values.variables(closure)),
      scope("module", values.variables(module)),
      { kind: "globals", ...this.globals() },
    ];
  }

  evaluate(code: string): DebugValue {
    const results = this.run(code, true);
    const value = this.values.of(results[0] ?? NOTHING);
    return results.length > 1 ? { ...value, text: results.map((each) => this.tools.texts.of(each)).join(", ") } : value;
  }

  test(code: string): boolean {
    const result = this.first(code);
    return !isNil(result) && result.tag !== FALSE;
  }

  print(code: string): string {
    const { reader, texts, evaluator, borrowed } = this.tools;
    const shown = (held: Held): string => {
      // The address that `print` gives for a plain table would say nothing.
      if (held.tag === TABLE && !reader.metafield(held, "__tostring")) return texts.of(held);
      const builtIns = reader.field(borrowed.entry("originals"), tableAt(borrowed.entry("base"))) as Held;
      return reader.text(evaluator.call(reader.field(builtIns.low, "tostring") as Held, [held])[0] ?? NOTHING) ?? "";
    };
    return this.run(code, false).map(shown).join("\t");
  }

  /** Those that the script has made or replaced. */
  private globals(): Omit<Scope, "kind"> {
    const { reader, borrowed } = this.tools;
    const globals = borrowed.entry("base");
    const builtIns = (reader.field(borrowed.entry("originals"), tableAt(globals)) as Held).low;
    const fields = (): Member[] =>
      this.values.fields(globals, (key, { low }) => reader.field(builtIns, key)?.low !== low);
    return membersOf({ itemCount: 0, fieldCount: fields().length, item: () => undefined, fields });
  }

  private first(code: string): Held {
    return this.run(code, false)[0] ?? NOTHING;
  }

  private run(code: string, mayBeStatements: boolean): Held[] {
    const { finder, reader, evaluator } = this.tools;
    const { activation } = this;
    const own = new Map([...finder.upvalues(finder.closureOf(activation)), ...finder.locals(activation)]);
    const places: Places = new Map();
    let module: Places | undefined;
    for (const name of [ENVIRONMENT, ...namesIn(code.replace(/(?<!\.)[.:]\w+/g, ""))].filter(isName)) {
      module ??= own.has(name) ? undefined : finder.module(activation);
      const place = own.get(name) ?? module?.get(name);
      if (place) places.set(name, place);
    }
    if (!places.has(ENVIRONMENT)) places.set(ENVIRONMENT, finder.globals());
    const extra = finder.extraArguments(activation).map((place) => reader.at(place.address()));
    return evaluator.run(code, places, extra, mayBeStatements);
  }
}
