// Lua's part of a generated thunk: arguments come straight from the stack, and results go straight to it.
import type { ThunkDialect } from "../../src/generate/thunk.js";
import { Call, FALSE, FLOAT, HIGH_WORD, INTEGER, SLOT, TAG, Thread, TRUE } from "./binary/layout.js";

const TOP = `(thread + ${Thread.top}) >> 2`;

/** The implementation may have moved the stack or grown the memory, so both are looked up again. */
function pushResult(tag: string | number, store: string): string {
  return `const words = runtime.i32, top = words[${TOP}];
      ${store}
      runtime.u8[top + ${TAG}] = ${tag};
      words[${TOP}] = top + ${SLOT};
      return 1;`;
}

const RESULTS = {
  boolean: pushResult(`result ? ${TRUE} : ${FALSE}`, ""),
  integer: pushResult(INTEGER, "words[top >> 2] = result; words[(top >> 2) + 1] = result < 0 ? -1 : 0;"),
  float: pushResult(FLOAT, "runtime.f64[top >> 3] = result;"),
};

/** It uses `lua`, `runtime` and `explain`. Reading an argument never allocates, so the views last until the call. */
export const dialect: ThunkDialect = {
  params: "thread",
  enter: () => `const { i32, f64 } = runtime;
    const base = (i32[(i32[(thread + ${Thread.call}) >> 2] + ${Call.function}) >> 2] + ${SLOT}) | 0;
    const count = (i32[${TOP}] - base) >> ${Math.log2(SLOT)};
    let tag, low;`,
  argument: (index) => `base + ${index} * ${SLOT}`,
  number(index) {
    const word = (offset: number): string => `i32[(base >> 2) + ${(index * SLOT + offset) / 4}]`;
    return `((tag = ${word(TAG)} & 255) === ${FLOAT} ? f64[(base >> 3) + ${(index * SLOT) / 8}]
      : tag === ${INTEGER} && (low = ${word(0)}) >> 31 === ${word(HIGH_WORD)} ? low
      : tag === ${INTEGER} && ${word(HIGH_WORD)} === 0 ? low >>> 0 : NaN)`;
  },
  returnNothing: "return 0;",
  returnValue: (expression) => `${expression}; return lua.give(thread);`,
  returnPrimitive: (kind) => RESULTS[kind],
  raise: "return lua.raise(thread, explain(thread, failure.message));",
};
