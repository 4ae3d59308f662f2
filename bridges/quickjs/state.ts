// `engine.state`: the one object of a script that outlives reloads.
import { BadValue, describe } from "../../src/host/values/bad-value.js";
import type { Value } from "../../src/host/values/values.js";
import type { ObjectPointer } from "./heap.js";
import type { Instance } from "./instance.js";
import { ARRAY, CLASS, PROPERTY, VALUE_BYTES } from "./layout.js";

/** The way to a value, from its end: a long one is only spelt out for a message. */
interface Path {
  readonly parent: Path | undefined;
  readonly key: string | number;
}

export class State {
  private object: ObjectPointer = 0;

  constructor(private readonly instance: Instance) {}

  save(): () => void {
    const { object } = this;
    return () => Object.assign(this, { object });
  }

  call(count: number, argv: number): Value {
    const { heap, values, link } = this.instance;
    link.checkCall(); // one call may walk the whole heap
    if (count > 1) throw new BadValue(`too many arguments: expected at most 1 (defaults), got ${count}`);
    const defaults = count === 0 || values.isAbsent(argv) ? undefined : heap.object(argv);
    if (defaults !== undefined && !heap.isPlain(defaults)) {
      throw new BadValue(`argument "defaults" expected an object, got ${describe(values, argv)}`);
    }
    const offered = defaults ? this.survey(defaults, "defaults") : { handles: [], fault: undefined };
    if (offered.fault) throw new BadValue(offered.fault);

    this.object ||= heap.word(heap.take(heap.pushNew(heap.classPrototype(CLASS.object))));
    if (defaults) this.merge(defaults);
    const taken = new Set(offered.handles.length > 0 ? this.handles() : []);
    for (const id of offered.handles) if (!taken.has(id)) link.discardDefault(id);
    return heap.pushObject(this.object);
  }

  handles(): number[] {
    return this.object === 0 ? [] : this.survey(this.object, "state").handles;
  }

  check(): void {
    const fault = this.object !== 0 && this.survey(this.object, "state").fault;
    if (fault) throw this.instance.link.error(`engine.state: ${fault}`, []);
  }

  copy(): unknown {
    const { heap, api } = this.instance;
    if (this.object === 0) return null;
    const value = heap.pushObject(this.object);
    try {
      return api.binder.readers.readState(value);
    } finally {
      heap.unwind(value);
    }
  }

  private merge(defaults: ObjectPointer): void {
    const { heap, strings } = this.instance;
    const queue = [[this.object, defaults]] as [ObjectPointer, ObjectPointer][];
    const seen = new Set<string>();
    for (const [target, source] of queue) {
      if (target === source || seen.has(`${target} ${source}`)) continue;
      seen.add(`${target} ${source}`);
      heap.eachProperty(source, (atom, flags, value) => {
        if (!(flags & PROPERTY.enumerable) || strings.ofAtom(atom) === undefined) return;
        const kept = heap.own(target, atom);
        if (kept === 0) heap.define(target, atom, heap.pushCopy(value));
        else if (heap.isPlain(heap.object(kept)) && heap.isPlain(heap.object(value))) {
          queue.push([heap.word(kept), heap.word(value)]);
        }
      });
    }
  }

  /** Finds every handle, and the first thing that is not plain. */
  private survey(root: ObjectPointer, name: string): { handles: number[]; fault: string | undefined } {
    const { heap, strings, values } = this.instance;
    const handles: number[] = [];
    let fault: string | undefined;
    const refuse = (path: Path, what: string): void => {
      fault ??= `${spell(path)} is of type ${what}. The state holds only plain data and handles.`;
    };
    const found = new Map<ObjectPointer, Path>([[root, { parent: undefined, key: name }]]);
    for (const [object, parent] of found) {
      const visit = (key: string | number, value: Value): void => {
        const kind = values.kind(value);
        if (kind === "handle") handles.push(values.handle(value) as number);
        else if (kind === "other") refuse({ parent, key }, values.typeName(value));
        else if ((kind === "map" || heap.classOf(heap.object(value)) === CLASS.array) && !found.has(heap.word(value))) {
          found.set(heap.word(value), { parent, key });
        }
      };
      const stored = heap.classOf(object) === CLASS.array ? values.storedItems(object) : 0;
      for (let index = 0; index < stored; index++) visit(index, heap.word(object + ARRAY.items) + index * VALUE_BYTES);
      heap.eachProperty(object, (atom, flags, value) => {
        const key = flags & PROPERTY.enumerable ? strings.ofAtom(atom) : undefined;
        if (key === undefined) return;
        if (flags & PROPERTY.kindMask) refuse({ parent, key }, "getter");
        else visit(key, value);
      });
    }
    return { handles, fault };
  }
}

function spell(path: Path): string {
  let text = "";
  let step = path;
  for (; step.parent; step = step.parent)
    text = (typeof step.key === "number" ? `[${step.key}]` : `.${step.key}`) + text;
  return (step.key + text).slice(0, 200).toWellFormed();
}
