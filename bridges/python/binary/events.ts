// The edits for scripts that a debugger or a count of coverage watches. `sys.monitoring` would allocate, and so move
// the addresses that give objects their ids and sets their order. This binary leaves the very same memory as the other.
import { assemble } from "../../../src/host/meter/assemble.js";
import { QUIET, SIGNAL } from "./layout.js";

const [EVALUATE_FRAME, TRACEBACK_HERE, CODE_DEALLOC] = [3793, 5087, 1320];
/** Where _PyEval_EvalFrameDefault branches on an opcode, which every instruction passes. */
const DISPATCH_AT = 2591;
/** Its locals there. The import `_dlsym_js`, which no script can reach, takes three numbers to the host. */
const NAMES = { frame: 1, pc: 3, stack: 4, signal: 204 };

const TELL_OF_INSTRUCTION = `
  local.get $pc i32.const 1 i32.shl i32.const ${QUIET.bytes - 4} i32.and i32.load ${QUIET.start} local.get $pc i32.sub if
    local.get $pc local.get $frame local.get $stack call $signal drop
  end`;

/** For a function whose locals are declared in three bytes. */
const tellFirst = (signal: number) => (body: Uint8Array) =>
  inserted(body, 3, `i32.const ${signal} i32.const 0 i32.const 0 call $signal drop`);

/** The interpreter tells of each instruction that is not listed as quiet, of an exception in each frame, and of code that ends. */
export const EVENT_EDITS: Readonly<Record<number, (body: Uint8Array) => Uint8Array>> = {
  [EVALUATE_FRAME]: (body) => inserted(body, DISPATCH_AT, TELL_OF_INSTRUCTION),
  [TRACEBACK_HERE]: tellFirst(SIGNAL.exception),
  [CODE_DEALLOC]: tellFirst(SIGNAL.codeChanged),
};

function inserted(body: Uint8Array, at: number, code: string): Uint8Array {
  return Uint8Array.from([...body.subarray(0, at), ...assemble(code, NAMES), ...body.subarray(at)]);
}
