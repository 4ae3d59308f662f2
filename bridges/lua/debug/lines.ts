// The line that each instruction of a compiled function fires.
import { Instruction, Local, Opcode, POINTER, Proto } from "../binary/layout.js";
import type { Lua } from "../parts.js";

/** The variable with which sandbox/reload.lua begins a file, and the instructions up to the file's own. */
export const [FILE_GUARD, PROLOGUE_INSTRUCTIONS] = ["__trestle_file", 5];
const LOOP_ENDS: readonly number[] = [Opcode.forLoop, Opcode.tForCall, Opcode.tForLoop];

const opcodeOf = (instruction: number): number => instruction & Instruction.opcodeBits;

/**
 * 0 for one that fires none. Lua's own lines are mended in two ways. A function is made at its first line, and not at
 * its `end`. And a call that spans lines does not come back to its first one, where a breakpoint would stop twice.
 */
export function eventLines(lua: Lua, proto: number): number[] {
  const { runtime } = lua;
  const [code, own] = [codeOf(lua, proto), lua.frames.linesOf(proto)];
  const seen = new Set<number>();
  let [latest, functionEnd, functionStart] = [0, 0, 0];
  const lines = code.map((instruction, pc) => {
    const opcode = opcodeOf(instruction);
    if (opcode === Opcode.varargPrep || returnsResults(code, pc)) return 0;
    if (own[pc] !== functionEnd) functionEnd = 0;
    if (opcode === Opcode.closure) {
      const child = runtime.word(
        runtime.word(proto + Proto.children) + POINTER * (instruction >>> Instruction.bxShift),
      );
      [functionEnd, functionStart] = [own[pc] as number, runtime.word(child + Proto.lineDefined)];
    }
    const line = functionEnd ? functionStart : (own[pc] as number);
    if (line < latest && seen.has(line) && !LOOP_ENDS.includes(opcode)) return 0;
    seen.add(line);
    latest = line;
    return line;
  });
  if (runtime.word(proto + Proto.lineDefined) !== 0) return lines;
  const first = runtime.word(proto + Proto.localCount) && runtime.word(runtime.word(proto + Proto.locals) + Local.name);
  if (first && lua.strings.read(first) === FILE_GUARD) lines.fill(0, 0, PROLOGUE_INSTRUCTIONS);
  return lines.fill(0, -1); // the `return` that ends each file
}

/** Whether it ends `return f()`. It never runs after a tail call, and the reload rule decides if a file makes one. */
function returnsResults(code: readonly number[], pc: number): boolean {
  const [before, instruction] = [opcodeOf(code[pc - 1] ?? 0), code[pc] as number];
  const returnsAll = opcodeOf(instruction) === Opcode.return && ((instruction >>> Instruction.bShift) & 0xff) === 0;
  return returnsAll && (before === Opcode.call || before === Opcode.tailCall);
}

/** The line that a call is on once this instruction has run. One that fires none stays on the line before it. */
export function lineAfter(lines: readonly number[], index: number): number | undefined {
  while (lines[index] === 0) index--;
  return lines[index];
}

/** Adds those of a function and of all that are written in it. */
export function addLinesThatFire(lua: Lua, proto: number, found: Set<number>): void {
  const { runtime } = lua;
  const [code, lines] = [codeOf(lua, proto), eventLines(lua, proto)];
  const reached = new Set([0]);
  for (const pc of reached) {
    if (lines[pc]) found.add(lines[pc]);
    for (const next of successors(code, pc)) reached.add(next);
  }
  for (let index = 0; index < runtime.word(proto + Proto.childCount); index++) {
    addLinesThatFire(lua, runtime.word(runtime.word(proto + Proto.children) + POINTER * index), found);
  }
}

export function codeOf({ runtime }: Lua, proto: number): number[] {
  const start = runtime.word(proto + Proto.code) >> 2;
  return [...runtime.i32.subarray(start, start + runtime.word(proto + Proto.codeSize))];
}

/** The instructions that can be fetched next. A test takes the jump after it by itself. */
function successors(code: readonly number[], pc: number): number[] {
  const instruction = code[pc] as number;
  const [opcode, distance] = [opcodeOf(instruction), instruction >>> Instruction.bxShift];
  if (opcode === Opcode.jump) return [pc + 1 + (instruction >>> Instruction.jumpShift) - Instruction.jumpBias];
  if (opcode >= Opcode.firstTest && opcode <= Opcode.lastTest) return [pc + 2, ...successors(code, pc + 1)];
  if (opcode >= Opcode.tailCall && opcode <= Opcode.lastReturn) return [];
  if (opcode === Opcode.forPrep) return [pc + 1, pc + distance + 2];
  if (opcode === Opcode.tForPrep) return [pc + 1, pc + distance + 3];
  return [pc + 1];
}
