// The edit of luaV_execute for scripts that have fuel. It counts each call of a function and each jump backwards.
// Instructions would not do: the rule "keep" compiles a constant as a variable, which takes more of them.
import { assemble } from "../../../src/host/meter/assemble.js";
import { type Addition, LOCALS } from "./execute.js";
import { Call, Closure, Instruction, Memory, Proto, Text, Thread } from "./layout.js";

/** `last` is the address of the last instruction, and `first` what that is set to when a function takes over. */
const NAMES = { ...LOCALS, steps: Memory.steps, exit: 4 };
/** How the name of the prelude's code begins, as two words. `load` gives no chunk of a script such a name. */
const PRELUDE = new Int32Array(new TextEncoder().encode("=trestle").buffer);
const SOURCE = `local.get $thread i32.load ${Thread.call} i32.load ${Call.function} i32.load 0 i32.load ${Closure.proto}
  i32.load ${Proto.source}`;

/** The import `exit`, which is otherwise idle, tells the host that the counter is empty. */
const COUNT_STEP = `
  local.get $last local.get $pc i32.lt_u i32.eqz if
    ${SOURCE} i32.load ${Text.contents} i32.const ${PRELUDE[0]} i32.sub i32.eqz
    ${SOURCE} i32.load ${Text.contents + 4} i32.const ${PRELUDE[1]} i32.sub i32.eqz i32.and i32.eqz if
      i32.const $steps i32.const $steps i32.load 0 i32.const 1 i32.sub i32.store 0
      i32.const $steps i32.load 0 i32.const 0 i32.lt_s if
        local.get $thread i32.load ${Thread.call} local.get $pc i32.const ${Instruction.size} i32.add
        i32.store ${Call.savedPc}
        i32.const 0 call $exit
      end
    end
  end
  local.get $pc local.set $last`;

export const countSteps = (): Addition => ({
  fetch: assemble(COUNT_STEP, NAMES),
  returning: assemble("local.get $first local.set $last i32.const 0 local.set $first", NAMES),
  start: assemble("i32.const -1 local.set $first", NAMES),
});
