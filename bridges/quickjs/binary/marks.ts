// Gives QuickJS line events, which it has no hook for. When `PLACE.marks` asks, the parser puts a mark before each
// statement and on each turn of a loop, and the main loop tells the host when it comes to one. The source is not changed,
// so neither are lines, columns, names or the text of a function. A mark is the opcode 0, which is otherwise invalid.
import { type Addition, FUNCTIONS, type Insertion } from "./additions.js";
import { BLOCK, CODE_BUFFER, DEFINITION, FRAME, MARK, MARK_KIND, MARKS, PARSER, PLACE, TOKEN } from "./layout.js";

const isToken = (token: number): string =>
  `local.get $parser  i32.load ${PARSER.token}  i32.const ${token}  i32.sub  i32.eqz`;

export const MARK_ADDITIONS: Readonly<Record<string, Addition>> = {
  // Until `placeMark`, a mark has the number of its block for a scope, and its position in the source for an epoch.
  // It does not count as the last instruction, at which the parser often looks.
  emitMark: {
    params: { parser: "i32", kind: "i32", position: "i32" },
    locals: { function: "i32", code: "i32" },
    code: `
      i32.const 0  i32.load ${PLACE.marks}  i32.eqz  if  return  end
      local.get $parser  i32.load ${PARSER.function}  local.tee $function
      local.get $function  i32.load ${DEFINITION.placeCount}  i32.const 2  i32.add  i32.store ${DEFINITION.placeCount}
      local.get $function  i32.const ${DEFINITION.code}  i32.add  local.tee $code
      local.get $kind  i32.const ${8 * MARK.kind}  i32.shl
      local.get $function  i32.load ${DEFINITION.block}  i32.const ${8 * MARK.scope}  i32.shl  i32.add  call $dbuf_put_u32
      local.get $code  local.get $position  local.get $parser  i32.load ${PARSER.source}  i32.sub  call $dbuf_put_u32`,
  },
  // A block, an empty statement and a function's declaration do nothing where they stand.
  markStatement: {
    params: { parser: "i32" },
    code: `
      ${[TOKEN.brace, TOKEN.semicolon, TOKEN.function].map((token) => `${isToken(token)}  if  return  end`).join("\n")}
      local.get $parser  i32.const ${MARK_KIND.debugger}  i32.const ${MARK_KIND.statement}  ${isToken(TOKEN.debugger)}  select
      local.get $parser  i32.load ${PARSER.tokenPosition}  call $emitMark`,
  },
  // Copies a mark to the final code, with an entry of its own in the table of lines.
  placeMark: {
    params: { function: "i32", code: "i32", mark: "i32" },
    code: `
      i32.const 0  i32.load ${PLACE.marks}  i32.const ${MARKS.kept}  i32.sub  if  return  end
      local.get $function  local.get $code  i32.load ${CODE_BUFFER.size}  local.get $mark  i32.load ${MARK.epoch}
      call $add_pc2line_info
      local.get $code  local.get $mark  i32.load16_u 0
      local.get $function  i32.load ${DEFINITION.blocks}
      local.get $mark  i32.load16_u ${MARK.scope}  i32.const ${BLOCK.shift}  i32.shl  i32.add  i32.load ${BLOCK.lastVariable}
      i32.const ${8 * MARK.scope}  i32.shl  i32.add  call $dbuf_put_u32
      local.get $code  i32.const 0  call $dbuf_put_u32`,
  },
};

/** The variable that edits.ts adds to `js_parse_statement_or_decl`. It has the position of the statement. */
const START = 19;
const TOKEN_POSITION = `local.get 0  i32.load ${PARSER.tokenPosition}`;

const mark = (kind: keyof typeof MARK_KIND, position: string): string =>
  `local.get 0  i32.const ${MARK_KIND[kind]}  ${position}  call $emitMark`;
const inStatement = (offset: number, code: string): Insertion => ({
  into: FUNCTIONS.js_parse_statement_or_decl,
  offset,
  code,
});
const markToken = (into: number, offset: number): Insertion => ({
  into,
  offset,
  code: mark("statement", TOKEN_POSITION),
});
const [ENTRY, TURN] = [mark("loopEntry", `local.get ${START}`), mark("loopTurn", `local.get ${START}`)];

export const MARK_INSERTIONS: readonly Insertion[] = [
  // After any label.
  inStatement(0x16a, `${TOKEN_POSITION}  local.set ${START}  local.get 0  call $markStatement`),
  // Each turn of a loop passes a label, and so does the way in. `while`: on both sides of `label_cont`.
  inStatement(0x384, ENTRY),
  inStatement(0x38a, TURN),
  // `do`: after `label_cont`, on the line of the `while`.
  inStatement(0x44b, mark("loopTurn", TOKEN_POSITION)),
  // `for`: after the first part, and after `label_test`, which is `label_body` if there is no test. The third part is
  // moved behind the body, whose variables it must not seem to see.
  inStatement(0x113f, ENTRY),
  inStatement(0x11bc, TURN),
  inStatement(0x1213, mark("silent", `local.get ${START}`)),
  inStatement(0x124e, `local.get 1  local.get 2  i32.sub  i32.eqz  if  ${TURN}  end`),
  // `js_parse_for_in_of`: before the jump to `label_cont`, and after that label.
  inStatement(0x149f, ENTRY),
  inStatement(0x1585, TURN),
  // `js_parse_export`: a class, a default class, any other default, and variables.
  ...[0xb8, 0x35a, 0x398, 0x3f6].map((offset) => markToken(FUNCTIONS.js_parse_source_element, offset)),
  // The value of a field, and the body of an arrow function that has no braces.
  markToken(FUNCTIONS.js_parse_class, 0x67e),
  markToken(FUNCTIONS.js_parse_function_decl2, 0x8c1),

  // `resolve_labels`, at `no_change`. Variable 7 points at the instruction, and `bc_out` is on the stack.
  {
    into: FUNCTIONS.js_create_function,
    offset: 0x36fc,
    code: `local.get 7  i32.load8_u 0  i32.eqz
           if  local.get 1  local.get 3  i32.const 856  i32.add  local.get 7  call $placeMark  i32.const 1  br_if 11  end`,
  },
  // `compute_stack_size` would refuse the opcode, which is in variable 14.
  { into: FUNCTIONS.js_create_function, offset: 0x26a7, code: "local.get 14  i32.eqz  i32.add" },
  // The case of an invalid opcode. Variable 6 points at it, 2 is `this_obj`, and label 60 goes on to the next.
  // It tells the host by an import that is otherwise idle.
  {
    into: FUNCTIONS.JS_CallInternal,
    offset: 0x6627,
    code: `local.get 6  i32.load8_u 0  i32.eqz
           if
             local.get 6  i32.const ${MARK.bytes}  i32.add  local.set $pc
             local.get $frame  local.get 2  i32.wrap_i64  i32.store ${FRAME.receiver}
             local.get $frame  local.get 2  i64.const 32  i64.shr_u  i32.wrap_i64  i32.store ${FRAME.receiverTag}
             local.get 6  i32.load ${MARK.epoch}  i32.const 0  i32.load ${PLACE.epoch}  i32.sub
             if  local.get $frame  local.get 6  i32.const 0  call $qts_host_normalize_module  drop  end
             i32.const 1  br_if 60
           end`,
  },
];
