// What `help` and `inspect` show of the call table.
import { scriptLiteral } from "../../src/generate/notes.js";
import { pythonName } from "../../src/generate/spelling.js";
import type { Fn, Named } from "../../src/spec/model.js";
import { mayBeAbsent, scriptParams } from "../../src/spec/types.js";

/** As `inspect` reads it from the head of a built-in's docstring. */
export function signature(fn: Fn): string {
  const params = scriptParams(fn);
  const lastRequired = params.findLastIndex((param) => !mayBeAbsent(param));
  const written = params.map((param, index) => {
    if (fn.rest) return `*${pythonName(param)}`;
    if (index <= lastRequired) return pythonName(param);
    const value = param.default === undefined ? "None" : scriptLiteral(param.default, "python", param.type);
    return `${pythonName(param)}=${value.replace(/[^ -~]/gu, (one) => `\\U${one.codePointAt(0)?.toString(16).padStart(8, "0")}`)}`;
  });
  if (fn.self) written.unshift(fn.async ? "self" : "$self", "/");
  return `${pythonName(fn)}(${written.join(", ")})`;
}

export function docOf({ doc, deprecated }: Named): string {
  return [doc, deprecated && `Deprecated: ${deprecated}`].filter(Boolean).join("\n\n");
}
