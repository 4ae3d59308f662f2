// Works out what in a new version takes the place of what in an old one. It changes nothing.
import { BRAND_ATOM, CLASS, FUNCTION, STRING, TAG, VARIABLE } from "../binary/layout.js";
import { contentOf, type Variable } from "../closures.js";
import { type Atom, type Heap, isGenerator, type ObjectPointer } from "../heap.js";
import { membersOf, objectsOf } from "../members.js";
import type { Reading } from "../read.js";
import type { Memory } from "../strings.js";
import { classVariables, prototypeFor } from "./classes.js";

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
    private readonly memory: Memory,
    private readonly values: Reading,
    private readonly topLevelCode: ReadonlySet<number>,
  ) {
    this.heap = memory.heap;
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
    const { heap, values } = this;
    if (isGenerator(heap.classOf(old)) !== isGenerator(heap.classOf(heir))) return false;
    if (values.textOf(old, "name", 200) !== values.textOf(heir, "name", 200)) return false;
    return isFixed || [old, heir].every((fn) => this.topLevelCode.has(heap.word(fn + FUNCTION.bytecode)));
  }

  private addMembers(old: ObjectPointer, heir: ObjectPointer, depth: number): void {
    const { heap } = this;
    const heirs = new Map(membersOf(heap, heir).map((member) => [member.atom, objectsOf(heap, member)]));
    for (const member of membersOf(heap, old)) {
      const [objects, others] = [objectsOf(heap, member), heirs.get(member.atom)];
      if (others?.length !== objects.length) continue;
      for (const [index, object] of objects.entries()) this.addPair(object, others[index] as number, false, depth);
    }
  }

  private addPrototype(old: ObjectPointer, heir: ObjectPointer): void {
    for (let above = heir; above !== 0; above = this.heap.prototypeOf(above)) if (above === old) return;
    this.prototypes.set(old, heir);
  }

  /** Old instances become instances of the new class, with their private fields. */
  private addClass(old: ObjectPointer, heir: ObjectPointer): void {
    const { heap, memory } = this;
    const [oldPrototype, newPrototype] = [prototypeFor(memory, old), prototypeFor(memory, heir)];
    if (heap.classOf(oldPrototype) !== CLASS.object || heap.classOf(newPrototype) !== CLASS.object) return;
    this.addPrototype(oldPrototype, newPrototype);
    this.addPrototype(old, heir);

    const className = this.values.textOf(heir, "name", 200);
    const heirs = classVariables(memory, heir, className);
    for (const [name, variable] of classVariables(memory, old, className)) {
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
}
