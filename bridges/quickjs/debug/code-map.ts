// What a function's compiled code says of its statements: its marks, its `try` blocks and its `throw`s.
import { BYTECODE, MARK, MARK_KIND, OP, OP_TABLE } from "../binary/layout.js";
import type { Bytecode } from "../closures.js";
import type { Heap } from "../heap.js";
import { stretchFinder } from "../lines.js";

const HEAD_BYTES = 200;

export interface Mark {
  readonly address: number;
  readonly kind: number;
  readonly line: number;
  /** As `MARK.scope`. */
  readonly scope: number;
  /** It is a later statement of a line, which has had its event. */
  readonly isLater: boolean;
}

/** A block whose exceptions go to a handler. That is a `catch`, or else it passes them on. */
interface Guard {
  readonly start: number;
  readonly end: number;
  readonly catches: boolean;
}

/** Its addresses are as a frame's `pc`: just past the instruction that is running. */
export interface CodeMap {
  readonly marks: readonly Mark[];
  /** Each comes after those around it. */
  readonly guards: readonly Guard[];
  /** Those of the source, and not those that pass an exception on after a `finally`. */
  readonly throws: ReadonlySet<number>;
}

export function mapOf(heap: Heap, code: Bytecode): CodeMap {
  const { u8 } = heap.runtime;
  const view = new DataView(u8.buffer);
  const after = (at: number): number => {
    const op = u8[at] as number;
    const index = op > OP_TABLE.lastLong ? op + OP_TABLE.temporaries : op;
    return at + (u8[OP_TABLE.address + OP_TABLE.bytes * index] as number);
  };
  const map = { marks: [] as Mark[], guards: [] as Guard[], throws: new Set<number>() };
  const passingOn = new Set<number>();
  const stretchAt = stretchFinder(heap, code);
  const start = heap.word(code + BYTECODE.code);
  for (let at = start, end = start + heap.word(code + BYTECODE.codeLength); at < end; at = after(at)) {
    if (u8[at] === OP.mark) {
      const [kind, { line }] = [u8[at + MARK.kind] as number, stretchAt(at + 1)];
      const isLater = kind !== MARK_KIND.loopTurn && map.marks.at(-1)?.line === line;
      map.marks.push({ address: at, kind, line, scope: view.getUint16(at + MARK.scope, true), isLater });
    } else if (u8[at] === OP.catch) {
      const handler = at + 1 + view.getInt32(at + 1, true);
      const next = u8[handler] === OP.callFinally ? after(handler) : handler;
      const catches = u8[next] !== OP.throw;
      if (!catches) passingOn.add(next);
      map.guards.push({ start: after(at), end: handler, catches });
    } else if (u8[at] === OP.throw && !passingOn.has(at)) map.throws.add(at + 1);
  }
  return map;
}

/** The innermost last. */
export function guardsAt({ guards }: CodeMap, pc: number): Guard[] {
  return guards.filter(({ start, end }) => pc > start && pc <= end);
}

/** How its text begins, which is all that tells an arrow function or a private getter from a method. */
export function headOf(heap: Heap, code: Bytecode): string {
  const start = heap.word(code + BYTECODE.source);
  const length = Math.min(heap.word(code + BYTECODE.sourceLength), HEAD_BYTES);
  return new TextDecoder().decode(heap.runtime.u8.slice(start, start + length));
}
