// Steps over WebAssembly instructions. An opcode that is not known here is an error, never a guess.
import type { BinaryReader } from "./binary.js";

export const LOOP = 0x03;
export const MEMORY_COPY = 0xfc0a;
export const MEMORY_FILL = 0xfc0b;

enum Operands {
  Unknown,
  None,
  One,
  Two,
  Type,
  Special,
}

const OPERANDS = new Uint8Array(256);
const mark = (operands: Operands, opcodes: number[]): void => {
  for (const opcode of opcodes) OPERANDS[opcode] = operands;
};
OPERANDS.fill(Operands.None, 0x45, 0xc5); // arithmetic
OPERANDS.fill(Operands.One, 0x20, 0x27); // locals, globals, table.get and table.set
OPERANDS.fill(Operands.Two, 0x28, 0x3f); // loads and stores
mark(Operands.None, [0x00, 0x01, 0x05, 0x0a, 0x0b, 0x0f, 0x19, 0x1a, 0x1b, 0xd1]);
mark(Operands.One, [0x07, 0x08, 0x09, 0x0c, 0x0d, 0x10, 0x12, 0x18, 0x3f, 0x40, 0x41, 0x42, 0xd0, 0xd2]);
mark(Operands.Two, [0x11, 0x13]);
mark(Operands.Type, [0x02, LOOP, 0x04, 0x06]);
mark(Operands.Special, [0x0e, 0x1c, 0x43, 0x44, 0xfc]);

/** How many operands follow each instruction with the 0xfc prefix. */
const PREFIXED_OPERANDS = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1];

/** Reads one instruction and gives its opcode. */
export function readInstruction(code: BinaryReader): number {
  const opcode = code.byte();
  switch (OPERANDS[opcode]) {
    case Operands.None:
      return opcode;
    case Operands.One:
      code.number();
      return opcode;
    case Operands.Two:
      code.number();
      code.number();
      return opcode;
    case Operands.Type:
      code.skipType();
      return opcode;
    case Operands.Special:
      return readSpecial(opcode, code);
    default:
      throw unknown(opcode);
  }
}

function readSpecial(opcode: number, code: BinaryReader): number {
  if (opcode === 0x43) code.at += 4;
  else if (opcode === 0x44) code.at += 8;
  else if (opcode === 0x0e) for (let labels = code.number() + 1; labels > 0; labels--) code.number();
  else if (opcode === 0x1c) for (let types = code.number(); types > 0; types--) code.skipType();
  else {
    const second = code.number();
    const operands = PREFIXED_OPERANDS[second];
    if (operands === undefined) throw unknown((opcode << 8) | second);
    for (let i = 0; i < operands; i++) code.number();
    return (opcode << 8) | second;
  }
  return opcode;
}

function unknown(opcode: number): Error {
  return new Error(`Cannot meter this WebAssembly runtime: unknown opcode 0x${opcode.toString(16)}`);
}
