// CPython calls many C functions with more arguments than they take, which WebAssembly forbids.
// Pyodide's way round needs WebAssembly GC, and without it sends every such call through
// JavaScript. This one looks the number of parameters up in a table of bytes, filled on first use.
import { encodeName, leb } from "../../../src/host/meter/binary.js";
import { ARITIES } from "./layout.js";

const [I32, FUNCREF, FUNCTION_TYPE, NO_RESULT] = [0x7f, 0x70, 0x60, 0x40];
const [IF, END, RETURN, CALL, CALL_INDIRECT, LOCAL_GET, LOCAL_SET, LOCAL_TEE] = [4, 11, 15, 16, 17, 0x20, 0x21, 0x22];
const [LOAD_BYTE, STORE, I32_CONST, I32_EQZ, I32_EQ] = [0x2d, 0x36, 0x41, 0x45, 0x46];
const [SUCCESS, TARGET, FIRST_ARGUMENT, ARITY] = [0, 1, 2, 5];
const PARAMETER_COUNTS = [0, 1, 2, 3, 5];

let module: WebAssembly.Module | undefined;

/** `(success*, function, a, b, c) => result`, as `_PyEM_TrampolineCall` expects it. */
export function createTrampoline(memory: WebAssembly.Memory, table: WebAssembly.Table): CallableFunction {
  module ??= new WebAssembly.Module(assemble());
  // The byte is the number of parameters plus one, so that zero can mean unknown.
  const learn = (index: number): number => {
    const stored = (table.get(index) as CallableFunction).length + 1;
    new Uint8Array(memory.buffer)[ARITIES + index] = stored;
    return stored;
  };
  return new WebAssembly.Instance(module, { e: { l: learn, t: table, m: memory } }).exports.f as CallableFunction;
}

function assemble(): Uint8Array<ArrayBuffer> {
  const sized = (bytes: number[]): number[] => [...leb(bytes.length), ...bytes];
  const list = (items: number[][]): number[] => [items.length, ...items.flat()];
  const callWith = (count: number): number[] => [
    ...[LOCAL_GET, ARITY, I32_CONST, count + 1, I32_EQ, IF, NO_RESULT],
    ...Array.from({ length: count }, (_, index) => [LOCAL_GET, FIRST_ARGUMENT + index]).flat(),
    ...[LOCAL_GET, TARGET, CALL_INDIRECT, count, 0, RETURN, END],
  ];
  const body = [
    ...list([[1, I32]]),
    ...[LOCAL_GET, TARGET, LOAD_BYTE, 0, ...leb(ARITIES), LOCAL_TEE, ARITY, I32_EQZ],
    ...[IF, NO_RESULT, LOCAL_GET, TARGET, CALL, 0, LOCAL_SET, ARITY, END],
    ...[2, 3, 1, 0].flatMap(callWith),
    ...[LOCAL_GET, SUCCESS, I32_CONST, 0, STORE, 2, 0, I32_CONST, 0, END],
  ];
  const types = PARAMETER_COUNTS.map((count) => [FUNCTION_TYPE, ...sized(Array(count).fill(I32)), 1, I32]);
  const imports = [
    [...encodeName("e"), ...encodeName("l"), 0, 1],
    [...encodeName("e"), ...encodeName("t"), 1, FUNCREF, 0, 0],
    [...encodeName("e"), ...encodeName("m"), 2, 0, 0],
  ];
  return Uint8Array.from([
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...[1, ...sized(list(types))],
    ...[2, ...sized(list(imports))],
    ...[3, ...sized(list([[types.length - 1]]))],
    ...[7, ...sized(list([[...encodeName("f"), 0, 1]]))],
    ...[10, ...sized(list([sized(body)]))],
  ]);
}
