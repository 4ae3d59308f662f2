// The names that a compiled function takes for globals.
import { Instruction, Opcode, Proto, SLOT } from "../binary/layout.js";
import type { Lua } from "../parts.js";
import { codeOf } from "./lines.js";

/** `environment` is the index of `_ENV` among its upvalues. */
export function globalsUsedBy(lua: Lua, proto: number, environment: number): string[] {
  const constants = lua.runtime.word(proto + Proto.constants);
  return codeOf(lua, proto).flatMap((instruction) => {
    const part = (shift: number): number => (instruction >>> shift) & 0xff;
    const [a, b, c] = [part(Instruction.aShift), part(Instruction.bShift), part(Instruction.cShift)];
    const opcode = instruction & Instruction.opcodeBits;
    const [table, key] = opcode === Opcode.getTabUp ? [b, c] : opcode === Opcode.setTabUp ? [a, b] : [];
    return table === environment ? (lua.text(constants + (key as number) * SLOT) ?? []) : [];
  });
}
