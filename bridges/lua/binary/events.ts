// The edits for scripts that a debugger or a count of coverage watches. Lua's own hooks would slow every instruction
// several times, grow stacks, which moves the collector, and be saved in a snapshot.
import { assemble } from "../../../src/host/meter/assemble.js";
import { type Addition, LOCALS } from "./execute.js";
import { Call, Instruction, Memory, Signal, SLOT } from "./layout.js";

export const [LUA_LOAD, ERROR_MESSAGE] = [93, 276];
/** The import `__syscall_unlinkat`, which no script can reach, takes a thread and two numbers to the host. */
const NAMES = { ...LOCALS, signal: 20 };

/** luaV_execute tells of each instruction that is not listed as quiet. The stack may move meanwhile. */
const TELL_OF_INSTRUCTION = `
  local.get $pc i32.const ${Memory.quietBytes - Instruction.size} i32.and i32.load ${Memory.quiet} local.get $pc i32.sub if
    local.get $thread local.get $pc local.get $previous call $signal drop
    local.get $call i32.load ${Call.function} i32.const ${SLOT} i32.add local.set $base
  end
  local.get $pc local.set $previous`;

export const tellOfInstructions = (): Addition => ({
  fetch: assemble(TELL_OF_INSTRUCTION, NAMES),
  returning: assemble(
    `local.get $call i32.load ${Call.savedPc} i32.const ${Instruction.size} i32.sub local.set $previous`,
    NAMES,
  ),
});

/** For a function whose first parameter is a thread, and whose locals are declared in three bytes. */
const tellFirst =
  (signal: number) =>
  (body: Uint8Array): number[] =>
    [...body].toSpliced(
      3,
      0,
      ...assemble(`local.get $thread i32.const ${signal} i32.const 0 call $signal drop`, NAMES),
    );

/** These edit `lua_load` and `luaG_errormsg`. */
export const [tellOfCode, tellOfError] = [tellFirst(Signal.newCode), tellFirst(Signal.error)];
