// The lines of a file that can fire, from compiling it.
import { EVAL, MARK_KIND, MODULE, TAG } from "../binary/layout.js";
import type { Bytecode } from "../closures.js";
import { mustBeCommonJs } from "../commonjs/format.js";
import { asFunction } from "../commonjs/top-level.js";
import { childrenOf, treesOf } from "../reload/code.js";
import { mapOf } from "./code-map.js";
import type { Parts } from "./parts.js";

export function linesOf(parts: Parts, file: string, source: string): number[] {
  const { heap, modules, loader, prelude, errors } = parts;
  modules.setText(file, source); // so that a fault has its line
  const base = heap.top;
  try {
    // Its first import decides whether a `.js` file is CommonJS. One that compiles both ways has the same lines in both.
    if (/\.c?js$/i.test(file)) {
      const script = prelude.evaluate(asFunction(source), file, EVAL.script | EVAL.compileOnly);
      if (heap.tag(script) === TAG.bytecode) return linesIn(parts, childrenOf(heap, heap.word(script)));
      const fault = errors.uncaught();
      if (mustBeCommonJs(file)) throw fault;
    }
    const module = heap.word(heap.push(loader.compileAlone(file, loader.translate(file, source)), TAG.module));
    return linesIn(parts, [heap.word(module + MODULE.function)]);
  } finally {
    heap.unwind(base);
  }
}

function linesIn({ heap }: Parts, roots: readonly Bytecode[]): number[] {
  const marks = [...treesOf(heap, roots)].flatMap((code) => mapOf(heap, code).marks);
  const lines = marks.filter(({ kind }) => kind !== MARK_KIND.silent).map(({ line }) => line);
  return [...new Set(lines)].sort((a, b) => a - b);
}
