// Calls an embedder's code for an `async fn`, which may answer with a promise, with a plain value or through `resume`.
import { mayBeAbsent } from "../spec/types.js";
import type { Callback } from "./callback.js";
import { isPromise } from "./promises.js";

type Code = (...args: unknown[]) => unknown;

/** The last of `args` is `resume`. It gives a promise for the caller to follow, or nothing. */
export function callAsync(code: Code, self: unknown, args: unknown[]): unknown {
  const resume = args.at(-1) as Callback;
  const result = code.apply(self, args);
  if (!isPromise(result)) return void (mayTake(code, args.length) || resume(result));
  const [wanted] = resume.registration.source.type.params;
  if (!wanted || mayBeAbsent(wanted) || code.length < args.length) return result;
  // An `async` function that has kept `resume` for later ends with no result.
  return result.then((value) => value ?? new Promise(() => (resume.registration.awaitsPromise = false)));
}

const COMMENT_OR_STRING = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g;
const parameterCounts = new WeakMap<Code, number>();

function mayTake(code: Code, count: number): boolean {
  if (code.length >= count) return true;
  if (!parameterCounts.has(code)) parameterCounts.set(code, countParameters(Function.prototype.toString.call(code)));
  return (parameterCounts.get(code) as number) >= count;
}

/** `length` stops at the first default, and leaves out a rest. Where the source cannot tell, it is Infinity. */
function countParameters(source: string): number {
  if (/\barguments\b|\[native code\]/.test(source)) return Number.POSITIVE_INFINITY;
  if (/^(async\s+)?[\p{ID_Continue}$]+\s*=>/u.test(source)) return 1;
  const text = source.replace(COMMENT_OR_STRING, (found) => (found.startsWith("/") ? "" : "0"));
  let [depth, count, isInParameter] = [0, 0, false];
  for (const [token] of text.slice(text.indexOf("(") + 1).matchAll(/\.\.\.|\S/g)) {
    if (token === "/" || token === "`" || (token === "..." && depth === 0)) break;
    if (depth === 0 && token === ")") return count;
    if (!isInParameter) count++;
    isInParameter = token !== "," || depth > 0;
    depth += Number("([{".includes(token)) - Number(")]}".includes(token));
  }
  return Number.POSITIVE_INFINITY;
}
