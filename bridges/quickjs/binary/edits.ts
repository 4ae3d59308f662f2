// The edits to QuickJS's own functions. Offsets count from the start of a function's body.

import { assemble, VALUE_TYPES } from "../../../src/host/meter/assemble.js";
import { BinaryReader, type BinaryWriter } from "../../../src/host/meter/binary.js";
import { readInstruction } from "../../../src/host/meter/instructions.js";
import { FUNCTIONS, type Insertion, tagged } from "./additions.js";
import { CONTEXT, DEFINITION, FRAME, PARSER, PLACE, RUNTIME, TAG } from "./layout.js";
import { MARK_INSERTIONS } from "./marks.js";

const [CALL, I32_LOAD, MEMORY_SIZE] = [0x10, 0x28, 0x3f];

const INSERTIONS: readonly Insertion[] = [
  ...MARK_INSERTIONS,
  // Every call and every resumption begins here.
  {
    into: FUNCTIONS.JS_CallInternal,
    offset: "start",
    code: `i32.const 0  i32.load ${PLACE.watch}
           if  local.get $callee  local.get $count  local.get $argv  call $watchCall  end`,
  },
  // QuickJS knows the line only of an Error. Every frame that an exception reaches goes through
  // this label, which now tells the host, by an import that is otherwise idle.
  {
    into: FUNCTIONS.JS_CallInternal,
    offset: 0x6f8b,
    code: `local.get $frame  local.get $pc  i32.store ${FRAME.pc}
           local.get $frame  local.get $pc  call $qts_host_ref_free`,
  },
  // It notes no line for a statement that cannot throw, such as `while (true) {}`.
  {
    into: FUNCTIONS.js_parse_statement_or_decl,
    offset: "start",
    code: `local.get 0  local.get 0  i32.load ${PARSER.tokenPosition}  call $emit_source_pos`,
  },
  // It exports the names of an object's pattern, but not those of `export const [a, b] = …`. This follows
  // `js_define_var` in the case of an array. Variable 6 is `export_flag`, 4 is the name, and label 9 is `var_error`.
  {
    into: FUNCTIONS.js_parse_destructuring_element,
    offset: 0x904,
    code: `local.get 6
           if
             local.get 0  local.get 0  i32.load ${PARSER.function}  i32.load ${DEFINITION.module}
             local.get 4  local.get 4  i32.const 0  call $add_export_entry  i32.eqz  br_if 9
           end`,
  },
  // Just after it has collected, and chosen when to do so next.
  {
    into: FUNCTIONS.JS_NewObjectFromShape,
    offset: 0x31,
    code: `local.get 0  i32.load ${CONTEXT.runtime}  call $collectInTime`,
  },
];

/** Goes before each look at the stack's limit, which the host may then move. See stack-guard.ts. */
const BEFORE_STACK_CHECK = assemble(
  `global.get 0  i32.const 0  i32.load ${PLACE.stackMark}  i32.lt_u  if  call $runtime_keepalive_clear  end`,
  FUNCTIONS,
);

/** Takes the place of `memory.size` in `sbrk`, so that a replay asks the host for room just where the first run did. */
const KNOWN_PAGES = assemble(`i32.const 0  i32.load ${PLACE.pages}`, {});

/** Three parameters and two variables of the main loop, then the three that are added to it. */
const LOCALS = { callee: 1, count: 4, argv: 5, pc: 21, frame: 25, value: 53, context: 54, pointer: 55 };
const ADDED_LOCALS: Readonly<Record<number, number[][]>> = {
  [FUNCTIONS.JS_CallInternal]: [
    [1, VALUE_TYPES.i64],
    [2, VALUE_TYPES.i32],
  ],
  [FUNCTIONS.js_parse_statement_or_decl]: [[1, VALUE_TYPES.i32]],
};

/** The binary was built for size, so its main loop calls these on most instructions. Their usual cases go in line. */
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

/** `functions` gives the index of each function by name. */
export function editFunction(
  index: number,
  body: Uint8Array,
  functions: Record<string, number>,
  out: BinaryWriter,
): void {
  const isMainLoop = index === FUNCTIONS.JS_CallInternal;
  const build = (text: string): number[] => assemble(text, { ...functions, ...LOCALS });
  const code = new BinaryReader(body);
  const groups = code.number();
  for (let number = 0; number < 2 * groups; number++) code.number();
  const added = ADDED_LOCALS[index] ?? [];
  out.write([groups + added.length, ...body.subarray(1, code.at), ...added.flat()]);

  const insertions = new Map(
    INSERTIONS.filter(({ into }) => into === index).map((each) => [
      each.offset === "start" ? code.at : each.offset,
      each,
    ]),
  );
  let copied = code.at;
  const splice = (from: number, to: number, replacement: number[]): void => {
    out.write(body.subarray(copied, from));
    out.write(replacement);
    copied = to;
  };
  while (code.at < body.length) {
    const start = code.at;
    const insertion = insertions.get(start);
    if (insertion) splice(start, start, build(insertion.code));
    const opcode = readInstruction(code);
    if (opcode === I32_LOAD && new BinaryReader(body, start + 2).number() === RUNTIME.stackLimit) {
      splice(start, start, BEFORE_STACK_CHECK);
    } else if (opcode === MEMORY_SIZE) {
      splice(start, code.at, KNOWN_PAGES);
    } else if (opcode === CALL && isMainLoop) {
      const text = IN_LINE.get(new BinaryReader(body, start + 1).number());
      if (text) splice(start, code.at, build(text));
    }
  }
  out.write(body.subarray(copied));
}
