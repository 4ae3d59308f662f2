// Works out what in a new version takes the place of what in an old one. It changes nothing.
import { capturesOf, contentOf, type Variable } from "../closures.js";
import { type Atom, type Heap, isGenerator, type ObjectPointer } from "../heap.js";
import type { Instance } from "../instance.js";
import { ACCESSOR, BRAND_ATOM, CLASS, FUNCTION, PROPERTY, STRING, TAG, VARIABLE } from "../layout.js";

/** How far into module-level objects functions are looked for. */
const DEEPEST = 4;

export interface Succession {
  readonly variables: ReadonlyMap<Variable, Variable>;
  readonly functions: ReadonlyMap<ObjectPointer, ObjectPointer>;
  readonly prototypes: ReadonlyMap<ObjectPointer, ObjectPointer>;
  /** The hidden keys of classes: each `#name`, and the mark that allows private methods. */
  readonly privateKeys: ReadonlyMap<Atom, Atom>;
}

interface Pair {
  readonly old: ObjectPointer;
  readonly heir: ObjectPointer;
  /** The name cannot have been given to something else since the top level ran. */
  readonly isFixed: boolean;
  readonly depth: number;
}

export class Successors {
  private readonly variables = new Map<Variable, Variable>();
  private readonly functions = new Map<ObjectPointer, ObjectPointer>();
  private readonly prototypes = new Map<ObjectPointer, ObjectPointer>();
  private readonly privateKeys = new Map<Atom, Atom>();
  private readonly pairs: Pair[] = [];
  private readonly heap: Heap;

  constructor(
    private readonly instance: Instance,
    private readonly topLevelCode: ReadonlySet<number>,
  ) {
    this.heap = instance.heap;
  }

  /** The first heir that is named for a variable is the one. */
  addVariable(old: Variable, heir: Variable, isFixed: boolean): void {
    const { heap } = this;
    if (old === heir || this.variables.has(old)) return;
    if (!heap.byte(old + VARIABLE.isDetached) || !heap.byte(heir + VARIABLE.isDetached)) return;
    this.variables.set(old, heir);
    this.addPair(heap.object(contentOf(heap, old)), heap.object(contentOf(heap, heir)), isFixed, 0);
  }

  complete(): Succession {
    const { heap, variables, functions, prototypes, privateKeys } = this;
    const seen = new Set<ObjectPointer>();
    for (const pair of this.pairs) {
      const { old, heir, depth, isFixed } = pair;
      if (seen.has(old)) continue;
      if (heap.hasBytecode(old) && heap.hasBytecode(heir)) {
        if (!this.isSameFunction(pair)) continue;
        functions.set(old, heir);
        this.addClass(old, heir);
      } else if (heap.classOf(old) !== CLASS.object || heap.classOf(heir) !== CLASS.object) continue;
      else if (isFixed) this.addPrototype(old, heir);
      seen.add(old);
      if (depth < DEEPEST) this.addMembers(old, heir, depth + 1);
    }
    return { variables, functions, prototypes, privateKeys };
  }

  private addPair(old: ObjectPointer, heir: ObjectPointer, isFixed: boolean, depth: number): void {
    if (old !== 0 && heir !== 0 && old !== heir) this.pairs.push({ old, heir, isFixed, depth });
  }

  /** After `let mode = idle` and `mode = attack`, the new `idle` is no heir to the old `attack`. */
  private isSameFunction({ old, heir, isFixed }: Pair): boolean {
    const { heap, values } = this.instance;
    if (isGenerator(heap.classOf(old)) !== isGenerator(heap.classOf(heir))) return false;
    if (values.textOf(old, "name", 200) !== values.textOf(heir, "name", 200)) return false;
    return isFixed || [old, heir].every((fn) => this.topLevelCode.has(heap.word(fn + FUNCTION.bytecode)));
  }

  private addMembers(old: ObjectPointer, heir: ObjectPointer, depth: number): void {
    const { heap } = this;
    const accessors = new Map<Atom, number>();
    heap.eachProperty(heir, (atom, flags, address) => {
      if ((flags & PROPERTY.kindMask) === PROPERTY.accessor) accessors.set(atom, address);
    });
    heap.eachProperty(old, (atom, flags, address) => {
      const kind = flags & PROPERTY.kindMask;
      const other = kind === PROPERTY.accessor ? accessors.get(atom) : kind === 0 && heap.own(heir, atom);
      if (!other) return;
      if (kind === 0) this.addPair(heap.object(address), heap.object(other), false, depth);
      else
        for (const part of Object.values(ACCESSOR))
          this.addPair(heap.word(address + part), heap.word(other + part), false, depth);
    });
  }

  private addPrototype(old: ObjectPointer, heir: ObjectPointer): void {
    for (let above = heir; above !== 0; above = this.heap.prototypeOf(above)) if (above === old) return;
    this.prototypes.set(old, heir);
  }

  /** Old instances become instances of the new class, with their private fields. */
  private addClass(old: ObjectPointer, heir: ObjectPointer): void {
    const { heap, strings, values } = this.instance;
    const [oldPrototype = 0, newPrototype = 0] = [old, heir].map((fn) => {
      const value = heap.own(fn, strings.atom("prototype"));
      return value && heap.object(value);
    });
    if (heap.classOf(oldPrototype) !== CLASS.object || heap.classOf(newPrototype) !== CLASS.object) return;
    this.addPrototype(oldPrototype, newPrototype);
    this.addPrototype(old, heir);

    const className = values.textOf(heir, "name", 200);
    const heirs = this.classVariables([heir, newPrototype], className);
    for (const [name, variable] of this.classVariables([old, oldPrototype], className)) {
      const successor = heirs.get(name);
      if (!successor) continue;
      this.addVariable(variable, successor, true);
      this.addPrivateKey(contentOf(heap, variable), contentOf(heap, successor));
    }
    const brand = (home: ObjectPointer): number => heap.own(home, BRAND_ATOM);
    this.addPrivateKey(brand(old), brand(heir));
    this.addPrivateKey(brand(oldPrototype), brand(newPrototype));
  }

  private addPrivateKey(old: number, heir: number): void {
    const { heap } = this;
    if (old === 0 || heir === 0 || heap.tag(old) !== TAG.symbol || heap.tag(heir) !== TAG.symbol) return;
    this.privateKeys.set(heap.word(heap.word(old) + STRING.atom), heap.word(heap.word(heir) + STRING.atom));
  }

  /** A class's body is a scope of its own: its name, its private names, and the function that sets its fields. */
  private classVariables(homes: ObjectPointer[], className: string | undefined): Map<string, Variable> {
    const { heap } = this;
    const members = new Set(homes);
    for (const home of homes) {
      heap.eachProperty(home, (_atom, flags, address) => {
        if ((flags & PROPERTY.kindMask) === 0) members.add(heap.object(address));
        else if ((flags & PROPERTY.kindMask) === PROPERTY.accessor) {
          for (const part of Object.values(ACCESSOR)) members.add(heap.word(address + part));
        }
      });
    }
    const found = new Map<string, Variable>();
    for (const member of members) {
      for (const { name, variable } of capturesOf(this.instance, member)) {
        if (found.has(name) || !(name === className || name.startsWith("#") || name === "<class_fields_init>"))
          continue;
        found.set(name, variable);
        members.add(heap.object(contentOf(heap, variable)));
      }
    }
    return found;
  }
}
