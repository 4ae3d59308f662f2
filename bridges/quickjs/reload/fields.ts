// Gives the instances of a class a field that it has gained.
import { BRAND_ATOM, CLASS, PROPERTY, STRING, TAG } from "../binary/layout.js";
import { contentOf } from "../closures.js";
import type { Atom, ObjectPointer } from "../heap.js";
import { membersOf } from "../members.js";
import { type Spares, variablesFor } from "./captured.js";
import { takeCensus } from "./census.js";
import { inherits, prototypeFor } from "./classes.js";
import { type Compiled, type Stamps, sourceOf } from "./code.js";
import type { Machine } from "./machine.js";
import type { Default, FieldPlan, Unit } from "./outline/plan.js";
import { compileStandIn, type Part, pieceOf, textOf, unitsIn } from "./stand-in.js";
import { Surroundings } from "./surroundings.js";
import { newClosure } from "./swap.js";
import { variablesByAtom } from "./top-level.js";

const WORD = /[\p{ID_Continue}$]+/gu;

export class FieldAdder {
  constructor(
    private readonly machine: Machine,
    private readonly stamps: Stamps,
    private readonly spares: Spares,
  ) {}

  add(part: Part, field: FieldPlan): boolean {
    const { machine } = this;
    const { heap } = machine;
    const base = heap.top;
    heap.runtime.collect(); // a default may call the engine, so it is not evaluated for garbage
    const classes = heap.runtime.withoutCollector(() => {
      const census = takeCensus(heap);
      const surroundings = new Surroundings(machine, this.spares, census.closures, part.version);
      const all = surroundings.classesOf(field.maker).map((maker) => {
        const prototype = prototypeFor(machine, maker);
        const key = this.keyOf(field, prototype, surroundings.scopeOf(maker));
        const lacking = [...census.objects, ...census.closures].filter((each) => this.lacks(each, prototype, key));
        const fn = lacking.length > 0 ? this.compileDefault(part, field, maker, surroundings) : 0;
        for (const each of lacking) heap.retain(each);
        return { key: machine.strings.retainAtom(key), lacking, fn };
      });
      surroundings.release();
      return all;
    });

    let isComplete = true;
    for (const { key, lacking, fn } of classes) {
      for (const instance of lacking) {
        isComplete =
          key !== 0 && (fn !== 0 || field.defaults.length === 0) && this.give(instance, key, fn) && isComplete;
        heap.release(instance);
      }
      if (fn !== 0) heap.release(fn);
      heap.exports.freeAtom(heap.context, key);
    }
    heap.unwind(base);
    return isComplete;
  }

  /** 0 for a private name that this class was made without. */
  private keyOf(
    { name, isPrivateMethod }: FieldPlan,
    prototype: ObjectPointer,
    scope: ReadonlyMap<Atom, number>,
  ): Atom {
    const { heap, strings } = this.machine;
    if (!name.startsWith("#")) return strings.atom(name);
    const variable = scope.get(strings.atom(name));
    const symbol = isPrivateMethod
      ? prototype && heap.own(prototype, BRAND_ATOM)
      : variable && contentOf(heap, variable);
    return symbol && heap.tag(symbol) === TAG.symbol ? heap.word(heap.word(symbol) + STRING.atom) : 0;
  }

  /** A subclass's prototype is no instance. Nor is it a field that a setter takes. */
  private lacks(object: ObjectPointer, prototype: ObjectPointer, key: Atom): boolean {
    const { heap, strings } = this.machine;
    if (prototype === 0 || !inherits(heap, object, prototype) || heap.classOf(object) === CLASS.proxy) return false;
    if (heap.own(object, strings.atom("constructor")) !== 0 || heap.own(object, key) !== 0) return false;
    for (let holder = object; holder !== 0; holder = heap.prototypeOf(holder)) {
      if (membersOf(heap, holder).some(({ atom, flags }) => atom === key && flags & PROPERTY.accessor)) return false;
    }
    return true;
  }

  /** With no function, the field is `undefined`. */
  private give(instance: ObjectPointer, key: Atom, fn: ObjectPointer): boolean {
    const { heap, errors } = this.machine;
    const self = heap.pushObject(instance);
    const out = heap.pushUndefined();
    if (fn !== 0) heap.exports.call(heap.context, fn, self, 0, out, out);
    const hasFailed = heap.tag(out) === TAG.exception;
    if (hasFailed) errors.uncaught();
    else heap.force(instance, key, out);
    heap.unwind(self);
    return !hasFailed;
  }

  /** The first default that needs nothing which is gone, as a function for the caller to release. Otherwise 0. */
  private compileDefault(
    part: Part,
    field: FieldPlan,
    maker: ObjectPointer,
    surroundings: Surroundings,
  ): ObjectPointer {
    const { machine } = this;
    const { heap } = machine;
    for (const value of field.defaults) {
      if (/\bsuper\b|\barguments\b|\bnew\s*\.\s*target\b/.test(textOf(part.plan, value))) continue;
      const { text, units, wrapper } = wrap(part, value);
      const { fn, compiled } = compileStandIn(machine, this.stamps, part, text, units);
      const inner = compiled.find(({ unit }) => unit === wrapper) as Compiled;
      const own = this.spares.variablesOf(maker);
      const variables = variablesFor(heap, inner.code, variablesByAtom(heap, part.module), (name, record) => {
        if (sourceOf(heap, record, (inner.parent as Compiled).code) === undefined) return undefined; // it is the constructor's own
        return own.get(name) ?? surroundings.variable(maker, inner, name, record);
      });
      const made = variables ? newClosure(heap, { code: inner.code, variables, home: 0 }) : 0;
      heap.release(fn);
      if (made !== 0) return made;
    }
    return 0;
  }
}

/** The statement with a function in the place of the default. It has the parameters that the default names. */
function wrap(part: Part, value: Default): { text: string; units: Unit[]; wrapper: Unit } {
  const { plan } = part;
  const span = pieceOf(part);
  const words = new Set(textOf(plan, value).match(WORD));
  for (const [name, parameter] of [...value.parameters].reverse()) {
    if (words.has(name)) for (const word of textOf(plan, parameter).match(WORD) ?? []) words.add(word);
  }
  const parameters = [...value.parameters].filter(([name]) => words.has(name)).map(([, parameter]) => parameter);
  const head = `function (${parameters.map((each) => textOf(plan, each))}) { return (`;
  const [before, after] = [plan.code.slice(span.start, value.start), plan.code.slice(value.end, span.end)];

  const moved = unitsIn(value.unit.children, value);
  const children = [...parameters.flatMap((each) => unitsIn(value.unit.children, each)), ...moved];
  const wrapper: Unit = { outline: undefined, role: "statics", position: value.start, children, member: undefined };
  const copy = (unit: Unit): Unit => {
    if (unit !== value.unit) return { ...unit, children: unit.children.map(copy) };
    const rest = [...unit.children.filter((each) => !moved.includes(each)), wrapper];
    return { ...unit, children: rest.sort((a, b) => a.position - b.position) };
  };
  return {
    text: `${before}${head}${textOf(plan, value)}); }${after}`,
    units: span.units.map(copy),
    wrapper,
  };
}
