// Values as trees that a debugger opens.
import { type DebugValue, EvaluationError, type Members, type Variable } from "../../../src/host/debug/frames.js";
import type { Value } from "../../../src/host/values/values.js";
import { PLACE, TAG } from "../binary/layout.js";
import type { Held } from "./held.js";
import type { Parts } from "./parts.js";
import { entriesOf, type Items, internalsOf, itemsOf, propertiesOf, type Slot } from "./slots.js";
import { textOf, typeOf } from "./text.js";

const NO_ITEMS = (): Items => ({ count: 0, at: () => ({ name: () => "" }) });

export class Tree {
  /** `run` evaluates code in the frame that all of this comes from. */
  constructor(
    private readonly parts: Parts,
    private readonly held: Held,
    private readonly run: (code: string) => Value,
  ) {}

  /** The value must be held. */
  valueOf(value: Value): DebugValue {
    const { parts } = this;
    const [object, handle] = [parts.heap.object(value), parts.values.handle(value)];
    const about = { type: typeOf(parts, value), text: textOf(parts, value), handle };
    if (object === 0) return { ...about, ...this.listing(() => []) };
    const fields = (): Slot[] => [
      ...entriesOf(parts, object, (key) => textOf(parts, key)),
      ...propertiesOf(parts, object),
      ...(handle === undefined ? internalsOf(parts, object) : []),
    ];
    return { ...about, ...this.listing(fields, () => itemsOf(parts, object)) };
  }

  /** Both are asked each time, since an evaluation may have changed or moved anything. */
  listing(fields: () => Slot[], items = NO_ITEMS): Members {
    const find = (name: string): Slot | undefined => {
      const list = items();
      return /^\d+$/.test(name) && Number(name) < list.count ? list.at(Number(name)) : named(fields()).get(name);
    };
    return {
      itemCount: items().count,
      fieldCount: fields().length,
      items: (start, count) => {
        const list = items();
        const length = Math.max(Math.min(count, list.count - start), 0);
        return Array.from({ length }, (_, index) => this.variable(String(start + index), list.at(start + index)));
      },
      fields: (start, count) =>
        [...named(fields())].slice(start, start + count).map(([name, slot]) => this.variable(name, slot)),
      set: (name, code) => {
        const { heap } = this.parts;
        placeToSet(name, find(name));
        const value = this.run(code);
        heap.replace(placeToSet(name, find(name)), heap.pushCopy(value));
        return this.valueOf(value);
      },
    };
  }

  private variable(name: string, { place, object, text = "", type = "" }: Slot): Variable {
    if (object) this.parts.heap.setValue(PLACE.scratch, object, TAG.object);
    const value = object ? PLACE.scratch : place;
    return { name, value: value ? this.valueOf(this.held.add(value)) : { text, type, ...this.listing(() => []) } };
  }
}

/** Two symbols, or two keys of a Map, may have one text. */
function named(slots: readonly Slot[]): Map<string, Slot> {
  const byName = new Map<string, Slot>();
  const counts = new Map<string, number>();
  for (const slot of slots) {
    const first = slot.name();
    let name = first;
    while (byName.has(name)) {
      counts.set(first, (counts.get(first) ?? 1) + 1);
      name = `${first} (${counts.get(first)})`;
    }
    byName.set(name, slot);
  }
  return byName;
}

function placeToSet(name: string, slot: Slot | undefined): Value {
  if (!slot) throw new EvaluationError(`There is no "${name}" here`);
  if (slot.refusal) throw new EvaluationError(`Cannot set "${name}", which is ${slot.refusal}`);
  return slot.place as Value;
}
