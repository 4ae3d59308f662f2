// Runs code as if it stood in a frame.
import { ENDED_EARLY, EvaluationError } from "../../../src/host/debug/frames.js";
import type { Value } from "../../../src/host/values/values.js";
import { EVAL, PLACE, TAG, VARIABLE, WATCH } from "../binary/layout.js";
import { capturesOf, codeOf, contentOf, newVariable, releaseVariable, repoint, type Variable } from "../closures.js";
import { asPrompted } from "../evaluate.js";
import { headOf } from "./code-map.js";
import type { Held } from "./held.js";
import type { Parts } from "./parts.js";
import { privateNameIn } from "./slots.js";
import { messageOf } from "./text.js";
import type { Binding } from "./variables.js";

/** An arrow function has no `this` and no `arguments`, unless it uses those of the function around it. */
export interface Surroundings {
  readonly bindings: ReadonlyMap<string, Binding>;
  readonly isStrict: boolean;
  readonly receiver: Value | undefined;
  readonly given: readonly Value[] | undefined;
}

const NAME = /#?[\p{ID_Continue}$]+/gu;

/** Gives the result, which is held. `finish` may push another in its place. Both may be exceptions. */
export function evaluateIn(
  parts: Parts,
  held: Held,
  surroundings: Surroundings,
  code: string,
  finish = (result: Value): Value => result,
): Value {
  const { heap, errors } = parts;
  const { runtime } = heap;
  const [base, watch] = [heap.top, heap.word(PLACE.watch)];
  const lent: Variable[] = [];
  runtime.isAbandoning = false;
  heap.setWord(PLACE.watch, watch & ~WATCH.allCalls); // it is no part of a top level that is loading
  // The collector must not see a variable that is lent, since that holds no reference to its value.
  const outcome = runtime.withoutCollector(() =>
    errors.aside(() => {
      const result = finish(run(parts, held, surroundings, code, lent));
      if (heap.tag(result) !== TAG.exception) return held.add(result);
      const thrown = errors.takeException();
      return new EvaluationError(runtime.isAbandoning ? ENDED_EARLY : messageOf(parts, thrown, []));
    }),
  );
  runtime.isAbandoning = false;
  heap.unwind(base);
  for (const variable of lent) giveBack(parts, variable);
  heap.setWord(PLACE.watch, heap.word(PLACE.watch) | (watch & WATCH.allCalls));
  if (outcome instanceof EvaluationError) throw outcome;
  return outcome;
}

/** Pushes the result, which may be an exception. */
function run(parts: Parts, held: Held, surroundings: Surroundings, code: string, lent: Variable[]): Value {
  const { heap, prelude, api } = parts;
  const { isStrict, receiver, given, bindings } = surroundings;
  const names = new Set(code.match(NAME));
  const hasThis = receiver !== undefined && heap.tag(receiver) !== TAG.uninitialized;
  if (names.has("this") && !hasThis) return refuse(parts, "this");
  if (names.has("arguments") && !given && !bindings.has("arguments")) return refuse(parts, "arguments");
  const used = [...names].flatMap((name) => bindings.get(name) ?? fieldOf(parts, held, receiver, name) ?? []);

  // A direct `eval` captures every variable around it. Those are stand-ins, swapped here for the real ones.
  const members = used.filter(({ name }) => name.startsWith("#")).map((binding) => memberFor(parts, binding));
  const declarations = used
    .filter(({ name }) => !/^(#|(this|arguments|eval)$)/.test(name))
    .map(({ name, isConst }) => `${isConst ? "const" : "let"} ${name} = 0;`);
  const body = `{ ${isStrict ? '"use strict";' : ""} return () => eval(${JSON.stringify(asPrompted(code))}); }`;
  const fn = members.length > 0 ? `class { ${members.join(" ")} static fn() ${body} }.fn` : `function () ${body}`;
  const outer = prelude.evaluate(
    `(engine) => { { ${declarations.join(" ")} return ${fn}; } }`,
    "<prompt>",
    EVAL.script,
  );
  if (heap.tag(outer) === TAG.exception) return outer;
  const maker = prelude.invoke(heap.word(outer), heap.pushObject(api.engine));
  if (heap.tag(maker) === TAG.exception) return maker;
  const passed = names.has("arguments") ? (given ?? []) : [];
  const [runner, argv] = [heap.pushUndefined(), heap.top];
  for (const value of passed) heap.pushCopy(value);
  heap.exports.call(heap.context, heap.word(maker), hasThis ? receiver : PLACE.undefined, passed.length, argv, runner);
  if (heap.tag(runner) === TAG.exception) return runner;

  const real = new Map(used.filter(({ name }) => name !== "this").map((binding) => [binding.name, binding]));
  for (const { name, slot } of capturesOf(parts, heap.word(runner))) {
    const binding = real.get(name);
    if (binding && real.delete(name)) repoint(heap, slot, binding.variable || lend(parts, binding.place, lent));
  }
  return prelude.invoke(heap.word(runner), heap.top);
}

/** A private field of `this` that the frame's own code does not mention. */
function fieldOf(parts: Parts, held: Held, receiver: Value | undefined, name: string): Binding | undefined {
  const symbol = receiver && name.startsWith("#") && privateNameIn(parts, parts.heap.object(receiver), name);
  if (!symbol) return undefined;
  return { name, scope: "closure", place: held.add(symbol), variable: 0, isConst: true };
}

/** The variable of a private name holds a field's symbol, or else the method or getter. */
function memberFor({ heap }: Parts, { name, place }: Binding): string {
  if (heap.tag(place) !== TAG.object) return `${name};`;
  return `${/^(static\s+)?get\b/.test(headOf(heap, codeOf(heap, heap.word(place)))) ? "get " : ""}${name}() {}`;
}

function refuse({ heap, errors }: Parts, name: string): Value {
  errors.raise({ kind: "error", message: `"${name}" is not known here` });
  return heap.push(0, TAG.exception);
}

/** A variable whose value is the one in a frame. */
function lend({ heap }: Parts, place: Value, lent: Variable[]): Variable {
  const variable = newVariable(heap, PLACE.undefined);
  heap.setWord(variable + VARIABLE.address, place);
  lent.push(variable);
  return variable;
}

/** A closure that the code has made may outlive the frame, so it keeps a copy. */
function giveBack({ heap }: Parts, variable: Variable): void {
  heap.replace(variable + VARIABLE.value, heap.pushCopy(contentOf(heap, variable)));
  heap.setWord(variable + VARIABLE.address, variable + VARIABLE.value);
  releaseVariable(heap, variable);
}
