// A function as a thing: which function of the source it is, and the variables that it has captured.
import type { Item } from "../../../../src/host/reload/editor.js";
import { type Bytecode, codeOf, eachCapture, repoint, slotOf, topLevelOf, type Variable } from "../../closures.js";
import type { Atom, ObjectPointer } from "../../heap.js";
import { BYTECODE, BYTECODE_FLAG, FUNCTION, OBJECT_FLAG } from "../../layout.js";
import { innerVariables, type Spares, variablesFor } from "../captured.js";
import { takeCensus } from "../census.js";
import { fileOf, type Stamps, stampOf, treesOf } from "../code.js";
import type { Machine } from "../machine.js";
import { classOfCode, swapBodies } from "../swap.js";
import { variablesByAtom } from "../top-level.js";
import { Held, type Items, objectOf, VARIABLE_TAG } from "./items.js";
import { type Aspects, HOME } from "./keys.js";

export class Functions {
  constructor(
    private readonly machine: Machine,
    private readonly items: Items,
    private readonly aspects: Aspects,
    private readonly stamps: Stamps,
    private readonly spares: Spares,
  ) {}

  /** Call it before `read`. */
  typeOf(fn: ObjectPointer): string {
    const { heap } = this.machine;
    const code = codeOf(heap, fn);
    const topLevel = stampOf(heap, code) === 0 && this.topLevelFor(code);
    if (topLevel) this.stamps.apply(topLevel);
    if (stampOf(heap, code) !== 0) return `function ${stampOf(heap, code)}`;
    // It is in no file, as one from `new Function` is.
    const source = heap.word(code + BYTECODE.source);
    return `function ${source && this.machine.strings.readCString(source).slice(0, 1000)}`;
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
    this.catchUp(fn, given);
  }

  /** Gives it the newest code of its site, if it was left behind and now has all that this needs. */
  private catchUp(fn: ObjectPointer, given: (name: Atom) => Variable | undefined): void {
    const { machine, spares } = this;
    const { heap, modules } = machine;
    const stamp = stampOf(heap, codeOf(heap, fn));
    const topLevel = spares.behind.has(stamp) && this.topLevelFor(codeOf(heap, fn));
    const code = topLevel && [...treesOf(heap, [topLevel])].find((each) => stampOf(heap, each) === stamp);
    if (!code || code === codeOf(heap, fn)) return;
    const [own, outer] = [spares.variablesOf(fn), variablesByAtom(heap, modules.find(fileOf(machine, code)))];
    const variables = variablesFor(heap, code, outer, (name) => given(name) ?? own.get(name));
    const home = heap.word(fn + FUNCTION.home);
    if (!variables || (home === 0 && heap.byte(code + BYTECODE.flags) & BYTECODE_FLAG.needsHome)) return;
    const isConstructor = classOfCode(heap, code) === heap.classOf(fn) && heap.hasFlag(fn, OBJECT_FLAG.isConstructor);
    const husks = heap.runtime.withoutCollector(() =>
      swapBodies(machine, new Map([[fn, { code, variables, home, isConstructor }]]), takeCensus(heap).waiting),
    );
    spares.keep(fn, husks.get(fn) as ObjectPointer);
  }

  /** The present top level of the file that this code is from, or 0. */
  private topLevelFor(code: Bytecode): Bytecode {
    const { heap, modules } = this.machine;
    const file = fileOf(this.machine, code);
    const module = modules.isGameFile(file) ? modules.find(file) : 0;
    const fn = module && topLevelOf(heap, module);
    return fn && codeOf(heap, fn);
  }

  private keyOf(name: Atom): symbol {
    return this.aspects.key("captured", this.machine.strings.ofAtom(name) ?? "");
  }
}
