// CPython finds endless recursion by how much of its C stack is in use. In WebAssembly that stack
// holds only locals whose address is taken; the rest is on the host's stack, which would run out
// first. So the functions that recursion passes through are made to take as much of the one as of the other.
import { BinaryReader, BinaryWriter, leb } from "../../../src/host/meter/binary.js";
import { readInstruction } from "../../../src/host/meter/instructions.js";

const [BLOCK, END, RETURN, GLOBAL_GET, GLOBAL_SET, I32_CONST, I32_ADD, I32_SUB] = [
  2, 11, 15, 0x23, 0x24, 0x41, 0x6a, 0x6b,
];
const [I32, NO_RESULT] = [0x7f, 0x40];
const STACK_POINTER = leb(280);

/** A function's index in the pinned binary, the bytes to add, and its result. */
const PADDING: readonly (readonly [number, number, number])[] = [
  [969, 128, I32], // object_recursive_isinstance
  [1215, 320, I32], // _PyObject_MakeTpCall
  [2418, 224, NO_RESULT], // _Py_Dealloc
  [2429, 320, I32], // PyObject_Repr
  [2439, 256, I32], // PyObject_RichCompare
  [3705, 160, I32], // the compiler's walk over an expression
  [3793, 3200, I32], // _PyEval_EvalFrameDefault
  [6087, 256, I32], // the JSON decoder
  [6094, 256, I32], // the JSON encoder
];

export const PADDED_FRAMES = Object.fromEntries(
  PADDING.map(([index, bytes, result]) => [index, (body: Uint8Array) => padded(body, bytes, result)]),
);

function padded(body: Uint8Array, bytes: number, result: number): Uint8Array {
  const out = new BinaryWriter(body.length);
  // Two bytes of signed LEB128, which is enough below 8,192.
  const amount = [I32_CONST, (bytes & 0x7f) | 0x80, bytes >> 7];
  const move = (operation: number): number[] => [
    GLOBAL_GET,
    ...STACK_POINTER,
    ...amount,
    operation,
    GLOBAL_SET,
    ...STACK_POINTER,
  ];
  const code = new BinaryReader(body);
  for (let locals = code.number(); locals > 0; locals--) {
    code.number();
    code.skipType();
  }
  out.write(body.subarray(0, code.at));
  out.write([...move(I32_SUB), BLOCK, result]); // the body's own `end` closes the block
  while (code.at < body.length) {
    const start = code.at;
    if (readInstruction(code) === RETURN) out.write(move(I32_ADD));
    out.write(body.subarray(start, code.at));
  }
  out.write([...move(I32_ADD), END]);
  return out.finish();
}
