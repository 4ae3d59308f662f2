// The source of one specialised function that takes a script's call to one slot.
// A language supplies the few expressions that touch its memory; the order of checks, the
// ranges and the lifetimes are the same for all. src/host/binder.ts supplies the names in scope.
import type { Fn, Param, Type } from "../spec/model.js";
import { INTEGER_RANGES } from "../spec/model.js";
import { SUBSCRIPTION } from "../spec/subscription.js";
import { callbackOf, staleResult } from "../spec/types.js";

export interface ThunkDialect {
  /** The thunk's parameter list. */
  readonly params: string;
  /** Statements that define `count`, the number of arguments. They run first, inside the `try`. */
  enter(fn: Fn): string;
  /** The `Value` of an argument whose index, a number or a variable's name, is below `count`. */
  argument(index: number | string): string;
  /** The argument as a number. NaN sends it the general way, so this need only know the usual cases. */
  number(index: number): string;
  /** Statements that end the call with no result. */
  readonly returnNothing: string;
  /** Statements that end the call with the new `Value` that this expression makes. */
  returnValue(expression: string): string;
  /** The same for the variable `result`, already checked to be of this kind. */
  returnPrimitive(kind: "boolean" | "integer" | "float"): string;
  /** Statements that raise the variable `failure` in the script. They run outside the `try`. */
  readonly raise: string;
}

/** What the script passes, in order: the `resume` of an async function, the receiver, then the rest. */
export function thunkParams(fn: Fn): Param[] {
  const receiver = fn.self ? [{ name: "self", type: fn.self }] : [];
  return fn.async ? [fn.params.at(-1) as Param, ...receiver, ...fn.params.slice(0, -1)] : [...receiver, ...fn.params];
}

/**
 * It uses `link`, `slot`, `name`, `tooMany`, `write`, `follow`, and `read0`, `absent0` and `open0` for each
 * argument. An argument is only ever named by its index, so no text of a spec becomes code.
 */
export function thunkSource(fn: Fn, dialect: ThunkDialect): string {
  const params = thunkParams(fn);
  const rest = fn.rest ? params.length - 1 : undefined;
  const reads = params.map((param, index) =>
    index === rest ? readRest(index, dialect) : readArgument(param, index, dialect),
  );
  return `function (${dialect.params}) {
  let failure;
  try {
    ${dialect.enter(fn)}
    if (--link.credit < 0) link.checkCall();
    ${fn.rest ? "" : `if (count > ${params.length}) throw tooMany(count);`}
    ${reads.join("\n    ")}
    ${call(fn, params, giveResult(fn, dialect))}
  } catch (error) {
    failure = link.failure(error, name);
  }
  ${dialect.raise}
}`;
}

function readArgument({ type }: Param, index: number, dialect: ThunkDialect): string {
  const a = `a${index}`;
  const general = `count > ${index} ? read${index}(${dialect.argument(index)}) : absent${index}()`;
  const test = type.kind === "f64" || type.kind === "f32" ? `${a} === ${a}` : integerTest(type, a);
  if (!test) return `const ${a} = ${general};`;
  const exact = { f64: "", f32: `${a} = Math.fround(${a});`, u32: `${a} >>>= 0;` }[type.kind as string] ?? `${a} |= 0;`;
  return `let ${a} = count > ${index} ? ${dialect.number(index)} : NaN;
    if (!(${test})) ${a} = +(${general}); ${exact}`;
}

function readRest(index: number, dialect: ThunkDialect): string {
  return `const a${index} = [];
    for (let i = ${index}; i < count; i++) a${index}.push(read${index}(${dialect.argument("i")}));`;
}

function integerTest(type: Type, variable: string): string | undefined {
  if (type.kind === "i32") return `(${variable} | 0) === ${variable}`;
  if (type.kind === "u32") return `(${variable} >>> 0) === ${variable}`;
  if (!(type.kind in INTEGER_RANGES)) return undefined;
  const [min, max] = INTEGER_RANGES[type.kind as keyof typeof INTEGER_RANGES];
  return `(${variable} | 0) === ${variable} && ${variable} >= ${min} && ${variable} <= ${max}`;
}

/** Callbacks are retained only once every argument has passed, and end if the call or its result fails. */
function call(fn: Fn, params: readonly Param[], give: string): string {
  const callbacks = params.flatMap(({ type }, index) => (callbackOf(type) ? index : []));
  const args = params.map((_, index) => (callbacks.includes(index) ? `c${index}` : `a${index}`));
  if (fn.async) args.push(args.shift() as string);
  let expression = `slot.call(${args.join(", ")})`;
  if (fn.staleOk) expression = `a${fn.async ? 1 : 0} === undefined ? ${staleResult(fn)} : ${expression}`;
  if (callbacks.length === 0) return `const result = ${expression};\n    ${give}`;

  const borrowed = callbacks.filter((index) => callbackOf((params[index] as Param).type)?.lifetime === "borrowed");
  const held = callbacks.find((index) => !borrowed.includes(index));
  if (fn.result === SUBSCRIPTION && held !== undefined) expression = `(${expression}) ?? c${held}`;
  const cancel = (indexes: number[]): string => indexes.map((index) => `c${index}?.cancel();`).join(" ");
  return `let result, ${callbacks.map((index) => `c${index}`).join(", ")};
    try {
      ${callbacks.map((index) => `if (a${index} !== undefined) c${index} = open${index}(a${index});`).join(" ")}
      result = ${expression};
      ${cancel(borrowed)}
      ${give}
    } catch (error) {
      ${cancel(callbacks)}
      throw error;
    }`;
}

function giveResult(fn: Fn, dialect: ThunkDialect): string {
  const type = fn.result;
  if (!type) return `if (result !== undefined) follow(result${fn.async ? ", c0" : ""});\n    ${dialect.returnNothing}`;
  const general = dialect.returnValue("write(result)");
  const quick = (test: string, kind: "boolean" | "integer" | "float"): string =>
    `if (${test}) { ${dialect.returnPrimitive(kind)} }\n    ${general}`;
  if (type.kind === "bool") return quick('typeof result === "boolean"', "boolean");
  if (type.kind === "f64") return quick('typeof result === "number"', "float");
  const whole = integerTest(type, "result");
  return whole ? quick(`typeof result === "number" && ${whole}`, "integer") : general;
}
