// What a thunk says to QuickJS. `callHost` in binary/additions.ts is the other side.
import type { ThunkDialect } from "../../src/generate/thunk.js";
import { DECODED_ARGUMENTS, PLACE, VALUE_BYTES } from "./binary/layout.js";

/** Its scope needs `runtime`, `heap` and `errors`. */
export const dialect: ThunkDialect = {
  params: "given, argv",
  // The `resume` of an async function and the receiver of a method come before `argv`.
  enter: (fn) => `const implied = ${Number(fn.async ?? 0) + Number(fn.self !== undefined)}, count = given + implied;
    const first = ${fn.async ? PLACE.resume : PLACE.receiver};`,
  argument: (index) =>
    `(${index} < implied ? first + ${VALUE_BYTES} * ${index} : argv + ${VALUE_BYTES} * (${index} - implied))`,
  number: (index) => (index < DECODED_ARGUMENTS ? `runtime.f64[${PLACE.numbers / 8 + index} - implied]` : "NaN"),
  returnNothing: `return ${PLACE.undefined};`,
  returnValue: (expression) => `return heap.take(${expression});`,
  returnPrimitive: (kind) =>
    kind === "boolean"
      ? `return result ? ${PLACE.true} : ${PLACE.false};`
      : `runtime.f64[${PLACE.numberResult / 8}] = result${kind === "integer" ? " + 0" : ""}; return 0;`,
  raise: "return errors.raise(failure);",
};
