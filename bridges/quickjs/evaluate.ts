// Runs what is typed at a prompt, with the script's module-level variables in scope.

import type { Value } from "../../src/host/values/values.js";
import { EVAL, TAG } from "./binary/layout.js";
import { capturesOf, isIdentifier, repoint, variablesOf } from "./closures.js";
import type { ObjectPointer } from "./heap.js";
import type { Machine } from "./reload/machine.js";

/** Pushes the result, which may be an exception. */
export function evaluate(machine: Machine, engine: ObjectPointer, code: string): Value {
  const { heap, strings, prelude, modules, link } = machine;
  const main = modules.find(link.file);
  const variables = (main ? variablesOf(machine, main) : []).filter(({ name }) => isIdentifier(name));
  const declarations = variables.map(({ name, isConst }) => `${isConst ? "const" : "let"} ${name} = 0;`);

  // A direct `eval` captures every variable around it. Those are stand-ins, swapped here for the real ones.
  const source = `(engine) => { { ${declarations.join(" ")} return function () { return eval(arguments[0]); }; } }`;
  const maker = prelude.evaluate(source, "<prompt>", EVAL.script);
  if (heap.tag(maker) === TAG.exception) return maker;
  const runner = prelude.invoke(heap.word(maker), heap.pushObject(engine));
  const real = new Map(variables.map(({ name, variable }) => [name, variable]));
  for (const { name, slot } of capturesOf(machine, heap.object(runner))) {
    const variable = real.get(name);
    if (variable && real.delete(name)) repoint(heap, slot, variable);
  }
  if (heap.tag(runner) === TAG.exception) return runner;
  return prelude.invoke(heap.word(runner), strings.push(asPrompted(code)));
}

/** Braces that may be an object are taken for one. */
export function asPrompted(code: string): string {
  return /^\s*\{[^;]*\}\s*$/.test(code) ? `(${code})` : code;
}
