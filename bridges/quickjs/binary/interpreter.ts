// The edits to QuickJS's main loop, JS_CallInternal.
import { BinaryReader, type BinaryWriter } from "../../../src/host/meter/binary.js";
import { readInstruction } from "../../../src/host/meter/instructions.js";
import { CONTEXT, FRAME, TAG } from "../layout.js";
import { FUNCTIONS, tagged } from "./additions.js";
import { assemble, VALUE_TYPES } from "./assemble.js";

const CALL = 0x10;
/** The offset in its body of the label `exception`, which every frame that an exception reaches goes through. */
const EXCEPTION_LABEL = 0x6f8b;
/** Two of its own variables, then the three that are added. */
const NAMES = { ...FUNCTIONS, pc: 21, frame: 25, value: 53, context: 54, pointer: 55 };
const NEW_LOCALS = [
  [1, VALUE_TYPES.i64],
  [2, VALUE_TYPES.i32],
];

/** QuickJS knows the line only of an Error. This tells the host of all that is thrown, through an idle import. */
const ON_EXCEPTION = `
  local.get $frame  local.get $pc  i32.store ${FRAME.pc}
  local.get $frame  local.get $pc  call $qts_host_ref_free`;

/** The binary was built for size, and calls these two on nearly every instruction. Their usual cases go in line. */
const IN_LINE = new Map<number, string>([
  [
    FUNCTIONS.JS_FreeValue,
    `local.set $value  local.set $context
     local.get $value  ${tagged(TAG.bigInt)}  i64.ge_u
     if
       local.get $value  i32.wrap_i64  local.tee $pointer  i32.load 0  i32.const 2  i32.lt_s
       if  local.get $context  local.get $value  call $JS_FreeValue
       else  local.get $pointer  local.get $pointer  i32.load 0  i32.const 1  i32.sub  i32.store 0
       end
     end`,
  ],
  [
    FUNCTIONS.js_poll_interrupts,
    `local.tee $context  i32.load ${CONTEXT.pollCountdown}  local.tee $pointer  i32.const 2  i32.lt_s
     if  local.get $context  call $js_poll_interrupts  local.set $pointer
     else
       local.get $context  local.get $pointer  i32.const 1  i32.sub  i32.store ${CONTEXT.pollCountdown}
       i32.const 0  local.set $pointer
     end
     local.get $pointer`,
  ],
]);

export function editInterpreter(body: Uint8Array, out: BinaryWriter): void {
  const inLine = new Map([...IN_LINE].map(([index, text]) => [index, assemble(text, NAMES)]));
  const code = new BinaryReader(body);
  const groups = code.number();
  for (let number = 0; number < 2 * groups; number++) code.number();
  out.write([groups + NEW_LOCALS.length, ...body.subarray(1, code.at), ...NEW_LOCALS.flat()]);

  while (code.at < body.length) {
    const start = code.at;
    if (start === EXCEPTION_LABEL) out.write(assemble(ON_EXCEPTION, NAMES));
    const callee = readInstruction(code) === CALL ? new BinaryReader(body, start + 1).number() : -1;
    out.write(inLine.get(callee) ?? body.subarray(start, code.at));
  }
}
