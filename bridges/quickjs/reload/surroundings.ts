// Finds what a function's new code needs of the class or the object that it was written in.
import { CLASS, FUNCTION } from "../binary/layout.js";
import { codeOf, contentOf, newVariable, releaseVariable, type Variable } from "../closures.js";
import type { Atom, ObjectPointer } from "../heap.js";
import type { Memory } from "../strings.js";
import type { Spares } from "./captured.js";
import { takeCensus } from "./census.js";
import { classFunctions, holds, inherits, isClassName, prototypeFor } from "./classes.js";
import { type Compiled, sourceOf, stampOf } from "./code.js";
import type { ClassPlan } from "./outline/plan.js";
import { isHusk } from "./swap.js";

export class Surroundings {
  private readonly made: Variable[] = [];
  private readonly makers = new Map<ClassPlan, ObjectPointer[]>();
  private readonly scopes = new Map<ObjectPointer, Map<Atom, Variable>>();

  /** `closures` and `version` are those of one file. The collector must be paused. */
  constructor(
    private readonly memory: Memory,
    private readonly spares: Spares,
    private readonly closures: readonly ObjectPointer[],
    private readonly version: readonly Compiled[],
  ) {}

  /** The classes that one piece of source has made. */
  classesOf(maker: Compiled["unit"] | undefined): ObjectPointer[] {
    const { heap } = this.memory;
    const compiled = this.version.find(({ unit }) => unit === maker);
    const stamp = compiled && stampOf(heap, compiled.code);
    return this.closures.filter((fn) => stampOf(heap, codeOf(heap, fn)) === stamp && !isHusk(heap, fn));
  }

  /** For a capture of `compiled` that `fn` lacks. It lasts until `release`. */
  variable(fn: ObjectPointer, compiled: Compiled, atom: Atom, record: number): Variable | undefined {
    const { heap, strings } = this.memory;
    const name = strings.ofAtom(atom) as string;
    // The outermost function that captures it stands directly in the code that declares it.
    let outermost = compiled;
    for (let at: number | undefined = record; outermost.parent; outermost = outermost.parent) {
      at = sourceOf(heap, at, outermost.parent.code);
      if (at === undefined) break;
    }
    if (name === "<home_object>") return outermost.parent && this.holding(this.homeInClass(fn, outermost.parent));
    const plan = outermost.unit.member?.of;
    const maker = plan && (name === plan.name || isClassName(name)) ? this.classAround(fn, plan) : 0;
    if (maker === 0) return undefined;
    return this.scopeOf(maker).get(atom) ?? (name === plan?.name ? this.holding(maker) : undefined);
  }

  /** For a method that has begun to use `super`. 0 if it cannot be told. */
  home(fn: ObjectPointer, compiled: Compiled): ObjectPointer {
    const { heap } = this.memory;
    if (compiled.unit.member) return this.homeInClass(fn, compiled);
    const holders = takeCensus(heap).objects.filter(
      (each) => heap.classOf(each) === CLASS.object && holds(heap, each, fn),
    );
    return holders.length === 1 ? (holders[0] as ObjectPointer) : 0;
  }

  /** The inner variables of all of a class's own functions. Only the names of a class's body mean the same in each. */
  scopeOf(maker: ObjectPointer): Map<Atom, Variable> {
    const { heap } = this.memory;
    let scope = this.scopes.get(maker);
    if (!scope) {
      const stamps = new Map(this.version.map(({ unit, code }) => [stampOf(heap, code), unit.member?.of]));
      const classOf = (fn: ObjectPointer): ClassPlan | undefined => stamps.get(stampOf(heap, codeOf(heap, fn)));
      const own = [...classFunctions(this.memory, maker)].filter((fn) => classOf(fn) === classOf(maker));
      scope = new Map(own.flatMap((fn) => [...this.spares.variablesOf(fn)]));
      this.scopes.set(maker, scope);
    }
    return scope;
  }

  release(): void {
    for (const variable of this.made.splice(0)) releaseVariable(this.memory.heap, variable);
  }

  private homeInClass(fn: ObjectPointer, { unit: { member } }: Compiled): ObjectPointer {
    const maker = member ? this.classAround(fn, member.of) : 0;
    return maker === 0 || member?.isStatic ? maker : prototypeFor(this.memory, maker);
  }

  /** A function can make one class many times. Then it is the one that has `fn`, or of which its `this` is. */
  private classAround(fn: ObjectPointer, plan: ClassPlan): ObjectPointer {
    const { memory } = this;
    const { heap, strings } = memory;
    let makers = this.makers.get(plan) ?? this.classesOf(plan.maker);
    this.makers.set(plan, makers);
    if (makers.length > 1) {
      const variable = this.spares.variablesOf(fn).get(strings.atom("this"));
      const self = variable ? heap.object(contentOf(heap, variable)) : 0;
      makers = makers.filter((maker) => {
        const prototype = prototypeFor(memory, maker);
        if (self !== 0) return self === maker || inherits(heap, self, prototype);
        return [maker, prototype].includes(heap.word(fn + FUNCTION.home)) || classFunctions(memory, maker).has(fn);
      });
    }
    return makers.length === 1 ? (makers[0] as ObjectPointer) : 0;
  }

  private holding(object: ObjectPointer): Variable | undefined {
    const { heap } = this.memory;
    if (object === 0) return undefined;
    const value = heap.pushObject(object);
    this.made.push(newVariable(heap, value));
    heap.unwind(value);
    return this.made.at(-1);
  }
}
