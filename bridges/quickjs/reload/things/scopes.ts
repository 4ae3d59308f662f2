// A file's variables, and the globals, as things.
import { type Item, STATE, Thing } from "../../../../src/host/reload/editor.js";
import { CONTEXT, TAG } from "../../binary/layout.js";
import { contentOf } from "../../closures.js";
import { sharedMap } from "../../shared.js";
import { isLinked } from "../links.js";
import type { Machine } from "../machine.js";
import { type Binding, bindingsOf } from "../top-level.js";
import { type Items, objectOf } from "./items.js";
import type { Properties } from "./properties.js";

export class Scope extends Thing {
  constructor(readonly file: string) {
    super(0);
  }
}

export class Scopes {
  private readonly all = new Map<string, Scope>();
  /**
   * The values of variables that a revision has dropped, by file, until the host has merged it. They are copies, since
   * old code may still use the variables.
   */
  readonly dropped = sharedMap<string, ReadonlyMap<Item, Item | undefined>>();

  constructor(
    private readonly machine: Machine,
    private readonly items: Items,
    private readonly properties: Properties,
  ) {}

  /** Call it before the revision that drops these. */
  drop(file: string, names: readonly string[]): void {
    if (names.length > 0) this.setDropped(file, names, this.read(this.of(file)));
  }

  forgetDropped(): void {
    this.dropped.replace(new Map());
  }

  of(file: string): Scope {
    const scope = this.all.get(file) ?? new Scope(file);
    this.all.set(file, scope);
    return scope;
  }

  /** A `var` that is `undefined` counts as having no value, since it cannot have less. */
  read({ file }: Scope): Map<Item, Item> {
    const { heap, scriptState } = this.machine;
    if (file === "") {
      const { fields } = this.properties.read(heap.word(heap.context + CONTEXT.global));
      return scriptState.object === 0 ? fields : fields.set(STATE, this.items.ofObject(scriptState.object));
    }
    const fields = new Map<Item, Item>();
    for (const [name, item] of this.dropped.value.get(file) ?? []) if (item !== undefined) fields.set(name, item);
    for (const binding of this.variablesOf(file)) {
      const content = contentOf(heap, binding.variable);
      if (heap.tag(content) !== emptyTag(binding)) fields.set(keyOf(binding), this.items.of(content));
    }
    return fields;
  }

  write({ file }: Scope, fields: ReadonlyMap<Item, Item>): void {
    const { heap, scriptState } = this.machine;
    if (file === "") {
      this.properties.writeGlobals(heap.word(heap.context + CONTEXT.global), fields);
      scriptState.replace(objectOf(fields.get(STATE)));
    }
    const dropped = this.dropped.value.get(file);
    if (dropped) this.setDropped(file, [...dropped.keys()], fields);
    for (const binding of file === "" ? [] : this.variablesOf(file)) {
      const item = fields.get(keyOf(binding));
      const value = item === undefined ? heap.push(0, emptyTag(binding)) : this.items.push(item);
      heap.replace(contentOf(heap, binding.variable), value);
    }
  }

  private setDropped(file: string, names: readonly Item[], fields: ReadonlyMap<Item, Item>): void {
    this.dropped.edit().set(file, new Map(names.map((name) => [name, fields.get(name)])));
  }

  /** An import is a variable of the module that declares it. */
  private variablesOf(file: string): Binding[] {
    const { heap, modules } = this.machine;
    const module = modules.find(file);
    if (module === 0 || !isLinked(heap, module)) return [];
    return bindingsOf(this.machine, module).filter(({ origin }) => origin === "declared");
  }
}

function keyOf({ name }: Binding): string {
  return name === "*default*" ? "default" : name;
}

function emptyTag({ isLexical }: Binding): number {
  return isLexical ? TAG.uninitialized : TAG.undefined;
}
