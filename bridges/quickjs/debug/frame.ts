// One frame of a stopped script.
import type { DebugFrame, DebugValue, Scope } from "../../../src/host/debug/frames.js";
import { HOST_LIMITS } from "../../../src/host/limits.js";
import type { Value } from "../../../src/host/values/values.js";
import {
  BYTECODE,
  CONTEXT,
  FRAME,
  MARK,
  MARK_KIND,
  MODE,
  PLACE,
  PROPERTY,
  TAG,
  VALUE_BYTES,
} from "../binary/layout.js";
import { isIdentifier } from "../closures.js";
import type { Heap } from "../heap.js";
import { lineAt } from "../lines.js";
import { headOf } from "./code-map.js";
import type { Code } from "./codes.js";
import { evaluateIn, type Surroundings } from "./evaluate.js";
import type { Held } from "./held.js";
import type { Parts } from "./parts.js";
import { propertiesOf, type Slot } from "./slots.js";
import { Tree } from "./tree.js";
import { bindingsAt } from "./variables.js";

const ARROW = /^(async\b\s*)?(\(|[\p{ID_Continue}$]+\s*=>)/u;

/** The length of the instruction that asks the iterator of a `for … of` for its next value. */
const NEXT_BYTES = 2;

/** That instruction lies behind the loop's body, and QuickJS gives it the body's last line. */
function lineOf(heap: Heap, { marks, pointer }: Code, pc: number): number {
  const mark = marks.findLast(({ address }) => address < pc);
  const isNext = mark?.kind === MARK_KIND.loopTurn && pc <= mark.address + MARK.bytes + NEXT_BYTES;
  return isNext ? mark.line : (lineAt(heap, pointer, pc) ?? 1);
}

export class JsFrame implements DebugFrame {
  readonly file: string;
  readonly line: number;
  readonly function: string | undefined;
  private readonly tree: Tree;

  constructor(
    private readonly parts: Parts,
    private readonly held: Held,
    private readonly frame: number,
    private readonly code: Code,
  ) {
    const { heap, values } = parts;
    this.file = code.file;
    this.line = lineOf(heap, code, heap.word(frame + FRAME.pc));
    this.function = values.textOf(heap.object(frame + FRAME.function), "name", 100) || undefined;
    this.tree = new Tree(parts, held, (text) => this.run(text));
  }

  scopes(): Scope[] {
    const { heap } = this.parts;
    const { bindings, receiver } = this.surroundings();
    const variables = (kind: Scope["kind"]): Slot[] =>
      [...bindings.values()]
        .filter(({ name, scope }) => scope === kind && isIdentifier(name) && name !== "this")
        .map(({ name, place, isConst }) => ({ name: () => name, place, refusal: isConst ? "a constant" : undefined }));
    const hasThis = receiver !== undefined && heap.tag(receiver) !== TAG.undefined;
    const self: Slot[] = hasThis ? [{ name: () => "this", place: receiver, refusal: "no variable" }] : [];
    const slots: Record<Scope["kind"], () => Slot[]> = {
      locals: () => [...self, ...variables("locals")],
      closure: () => variables("closure"),
      module: () => variables("module"),
      globals: () => propertiesOf(this.parts, heap.object(heap.context + CONTEXT.global), PROPERTY.enumerable),
    };
    return Object.entries(slots).map(([kind, list]) => ({ kind: kind as Scope["kind"], ...this.tree.listing(list) }));
  }

  evaluate(code: string): DebugValue {
    return this.tree.valueOf(this.run(code));
  }

  test(code: string): boolean {
    const { heap, values, strings } = this.parts;
    const value = this.run(code);
    if (values.isAbsent(value) || strings.length(value) === 0) return false;
    return Boolean(values.boolean(value) ?? values.number(value) ?? heap.word(value));
  }

  print(code: string): string {
    const { heap, strings, prelude } = this.parts;
    const show = (value: Value): Value =>
      heap.tag(value) === TAG.exception || strings.length(value) >= 0
        ? value
        : prelude.invoke(heap.word(prelude.member("show")), heap.pushCopy(value));
    return strings.readStart(this.run(code, show), HOST_LIMITS.errorCharacters).toWellFormed();
  }

  private run(code: string, finish?: (result: Value) => Value): Value {
    return evaluateIn(this.parts, this.held, this.surroundings(), code, finish);
  }

  private surroundings(): Surroundings {
    const { parts, frame, code } = this;
    const { heap } = parts;
    const bindings = bindingsAt(parts, frame, code);
    const isStrict = (heap.byte(code.pointer + BYTECODE.mode) & MODE.strict) !== 0;
    if (ARROW.test(headOf(heap, code.pointer)))
      return { bindings, isStrict, receiver: bindings.get("this")?.place, given: undefined };
    const given = Array.from(
      { length: heap.word(frame + FRAME.argumentCount) },
      (_, index) => heap.word(frame + FRAME.values) + index * VALUE_BYTES,
    );
    return { bindings, isStrict, receiver: bindings.get("this")?.place ?? this.receiver(), given };
  }

  /** For a function that does not mention `this`. It is known from its first statement on. */
  private receiver(): Value | undefined {
    const { frame, code, held } = this;
    const { heap } = this.parts;
    const first = code.marks[0]?.address ?? Number.POSITIVE_INFINITY;
    const pc = heap.word(frame + FRAME.pc);
    if (pc <= first || pc > heap.word(code.pointer + BYTECODE.code) + heap.word(code.pointer + BYTECODE.codeLength)) {
      return undefined;
    }
    heap.setValue(PLACE.scratch, heap.word(frame + FRAME.receiver), heap.word(frame + FRAME.receiverTag));
    return held.add(PLACE.scratch);
  }
}
