// A function as a thing: which function of the source it is, and the variables that it has captured.
import type { Item } from "../../../../src/host/reload/editor.js";
import { BYTECODE, FUNCTION } from "../../binary/layout.js";
import { codeOf, eachCapture, repoint, slotOf, type Variable } from "../../closures.js";
import type { Atom, ObjectPointer } from "../../heap.js";
import { innerVariables } from "../captured.js";
import { type Stamps, stampOf } from "../code.js";
import type { Machine } from "../machine.js";
import type { Stragglers } from "../stragglers.js";
import { presentTopLevel } from "../top-level.js";
import { Held, type Items, objectOf, VARIABLE_TAG } from "./items.js";
import { type Aspects, HOME } from "./keys.js";

export class Functions {
  constructor(
    private readonly machine: Machine,
    private readonly items: Items,
    private readonly aspects: Aspects,
    private readonly stamps: Stamps,
    private readonly stragglers: Stragglers,
  ) {}

  /** Call it before `read`. */
  typeOf(fn: ObjectPointer): string {
    const { heap } = this.machine;
    const code = codeOf(heap, fn);
    const topLevel = stampOf(heap, code) === 0 && presentTopLevel(this.machine, code);
    if (topLevel) this.stamps.apply(topLevel);
    if (stampOf(heap, code) !== 0) return `function ${stampOf(heap, code)}`;
    // It is in no file, as one from `new Function` is.
    const source = heap.word(code + BYTECODE.source);
    return `function ${source && heap.runtime.cString(source).slice(0, 1000)}`;
  }

  read(fn: ObjectPointer, fields: Map<Item, Item>): void {
    const { heap } = this.machine;
    for (const [name, variable] of innerVariables(heap, fn))
      fields.set(this.keyOf(name), this.items.ofVariable(variable));
    const home = heap.word(fn + FUNCTION.home);
    if (home !== 0) fields.set(HOME, this.items.ofObject(home));
  }

  /** A variable that it is not given stays: its code may have come to capture that since the fields were read. */
  write(fn: ObjectPointer, fields: ReadonlyMap<Item, Item>): void {
    const { heap } = this.machine;
    const given = (name: Atom): Variable | undefined => {
      const item = fields.get(this.keyOf(name));
      return item instanceof Held && item.tag === VARIABLE_TAG ? item.address : undefined;
    };
    const inner = innerVariables(heap, fn);
    eachCapture(heap, codeOf(heap, fn), (name, _record, index) => {
      const slot = slotOf(heap, fn, index);
      if (inner.get(name) === heap.word(slot)) repoint(heap, slot, given(name) ?? heap.word(slot));
    });
    const [home, oldHome] = [objectOf(fields.get(HOME)), heap.word(fn + FUNCTION.home)];
    if (home !== 0) heap.setWord(fn + FUNCTION.home, heap.retain(home));
    if (home !== 0 && oldHome !== 0) heap.release(oldHome);
    this.stragglers.offer(fn, given);
  }

  private keyOf(name: Atom): symbol {
    return this.aspects.key("captured", this.machine.strings.ofAtom(name) ?? "");
  }
}
