// The expressions that make a thunk a METH_FASTCALL | METH_KEYWORDS function of C.
import { type ThunkDialect, thunkParams } from "../../src/generate/thunk.js";
import type { Fn } from "../../src/spec/model.js";

/** A method's receiver comes as C's `self`. An async one is a plain function, since `resume` goes first. */
export function takesSelf(fn: Fn): boolean {
  return fn.self !== undefined && !fn.async;
}

/** Whether leaving out the last argument gives a decorator. */
export function decorates(fn: Fn): boolean {
  const last = fn.params.at(-1)?.type;
  return !fn.async && last?.kind === "callback" && last.lifetime !== "borrowed";
}

const argument = (index: number | string): string =>
  `(${index} < first ? self : heap.i32[(args >> 2) + ${index} - first])`;

/** functions.ts supplies `heap`, `values`, `arrange`, `decorator`, `raise` and the constants. */
export const dialect: ThunkDialect = {
  params: "self, args, given, keywords",
  enter(fn) {
    const indexes = thunkParams(fn).map((_, index) => index);
    // The other arguments are checked now, so that the error points at the decorator's own line.
    const checks = indexes.slice(0, -1).map((i) => `if (count > ${i}) read${i}(${argument(i)}); else absent${i}();`);
    const decorate = `if (count < ${indexes.length}) {
      ${checks.join(" ")}
      return decorator(self, args, given);
    }`;
    return `const first = ${takesSelf(fn) ? 1 : 0};
    if (keywords !== 0) [args, given] = arrange(args, given, keywords, [${indexes.map((i) => `absent${i}`).join(", ")}]);
    const count = given + first;
    ${decorates(fn) ? decorate : ""}`;
  },
  argument,
  number: (index) => `values.quickNumber(${argument(index)})`,
  returnNothing: "return NONE;",
  returnValue: (expression) => `return ${expression};`,
  returnPrimitive: (kind) =>
    ({
      boolean: "return result ? TRUE : FALSE;",
      integer: "return values.newInteger(result);",
      float: "return newFloat(result);",
    })[kind],
  raise: "return raise(failure);",
};
