// A file's variables, and the globals, as things.
import { type Item, STATE, Thing } from "../../../../src/host/reload/editor.js";
import { contentOf } from "../../closures.js";
import { CONTEXT, TAG } from "../../layout.js";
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

  constructor(
    private readonly machine: Machine,
    private readonly items: Items,
    private readonly properties: Properties,
  ) {}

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
    for (const binding of file === "" ? [] : this.variablesOf(file)) {
      const item = fields.get(keyOf(binding));
      const value = item === undefined ? heap.push(0, emptyTag(binding)) : this.items.push(item);
      heap.replace(contentOf(heap, binding.variable), value);
    }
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
