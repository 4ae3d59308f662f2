// What a thunk says to QuickJS. `callHost` in binary/additions.ts is the other side.
import type { ThunkDialect } from "../../src/generate/thunk.js";
import { DECODED_ARGUMENTS, PLACE, VALUE_BYTES } from "./layout.js";

/** Its scope needs `runtime`, `heap` and `errors`. */
export const dialect: ThunkDialect = {
  params: "given, argv",
  // An async method comes through the prelude, which passes its receiver as an argument.
  enter: (fn) => `const self = ${fn.self && !fn.async ? 1 : 0}, count = given + self;`,
  argument: (index) => `(${index} < self ? ${PLACE.receiver} : argv + ${VALUE_BYTES} * (${index} - self))`,
  number: (index) => (index < DECODED_ARGUMENTS ? `runtime.f64[${PLACE.numbers / 8 + index} - self]` : "NaN"),
  returnNothing: `return ${PLACE.undefined};`,
  returnValue: (expression) => `return heap.take(${expression});`,
  returnPrimitive: (kind) =>
    kind === "boolean"
      ? `return result ? ${PLACE.true} : ${PLACE.false};`
      : `runtime.f64[${PLACE.numberResult / 8}] = result${kind === "integer" ? " + 0" : ""}; return 0;`,
  raise: "return errors.raise(failure);",
};
