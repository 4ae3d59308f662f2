// Runs a file of sandbox/globals/, when a script first reads one of its globals.
import type { Value, Writer } from "../../../src/host/values/values.js";
import { CELL, CLASS, EVAL, LINK, RUNTIME, TAG } from "../binary/layout.js";
import type { ObjectPointer } from "../heap.js";
import files from "../sandbox.files.js";
import { Arguments, type Parts } from "./arguments.js";
import { NATIVES } from "./natives.js";

/** What it needs of the prelude. */
interface Runner {
  evaluate(source: string, file: string, flags: number): Value;
  invoke(fn: ObjectPointer, first: Value): Value;
  pushGuarded(name: string, owner: string, code: (count: number, argv: number) => Value): Value;
}

export class GlobalsLoader {
  constructor(
    private readonly parts: Parts,
    private readonly runner: Runner,
  ) {}

  /** Pushes what the file gives, which may be an exception. `shared` is what sandbox/globals.js has for each. */
  load(name: string, shared: Value, write: Writer): Value {
    const { heap, link } = this.parts;
    return heap.runtime.withoutCollector(() => {
      // Only the collector changes the order of the cells, so all after this one is new.
      const mark = heap.pushNew(heap.classPrototype(CLASS.object));
      const result = this.run(name, shared, write);
      if (link.journal && heap.tag(result) !== TAG.exception) this.adoptAfter(heap.word(mark));
      heap.replace(mark, result);
      return mark;
    });
  }

  private run(name: string, shared: Value, write: Writer): Value {
    const { parts, runner } = this;
    const { heap, strings } = parts;
    const file = runner.evaluate(files[`globals/${name}.js`] as string, `<${name}>`, EVAL.strict);
    if (heap.tag(file) === TAG.exception) return file;
    const first = heap.pushCopy(shared);
    const host = heap.word(heap.pushNew(heap.classPrototype(CLASS.object)));
    const natives = NATIVES[name];
    if (natives) {
      for (const [key, code] of Object.entries(natives.functions)) {
        const fn = runner.pushGuarded(key, name, (_, argv) =>
          write(code(new Arguments(parts, argv, natives.bound), parts)),
        );
        heap.define(host, strings.atom(key), fn);
      }
    }
    heap.replace(file, runner.invoke(heap.word(file), first));
    return file;
  }

  private adoptAfter(mark: ObjectPointer): void {
    const { heap } = this.parts;
    const [head, builtIns] = [heap.runtime.pointer + RUNTIME.cells, heap.runtime.lateBuiltIns.edit()];
    for (let link = heap.word(mark + CELL.link + LINK.next); link !== head; link = heap.word(link + LINK.next)) {
      const cell = link - CELL.link;
      const isObject = (heap.byte(cell + CELL.kind) & CELL.kindMask) === CELL.object;
      if (isObject && !builtIns.has(cell)) builtIns.add(heap.retain(cell));
    }
  }
}
