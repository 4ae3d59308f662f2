// The properties of a handle, a class or an interface, as accessors.
import { jsName } from "../../src/generate/spelling.js";
import type { Value } from "../../src/host/values/values.js";
import type { Fn } from "../../src/spec/model.js";
import { PROPERTY } from "./binary/layout.js";
import type { ObjectPointer } from "./heap.js";
import type { Prelude } from "./prelude.js";
import { Refusal } from "./refusal.js";
import type { Memory } from "./strings.js";

export const isAccessor = ({ role }: Fn): boolean => role === "get" || role === "set";

/** Defines those among `members`, in the place of any that `target` has. `owner` names it in errors. */
export function defineProperties(
  { heap, strings, prelude }: Memory & { readonly prelude: Prelude },
  target: ObjectPointer,
  owner: string,
  members: readonly Fn[],
  pushFunction: (fn: Fn) => Value,
): void {
  const properties = new Map<string, { get?: Fn; set?: Fn }>();
  for (const fn of members.filter(isAccessor)) {
    properties.set(jsName(fn), { ...properties.get(jsName(fn)), [fn.role]: fn });
  }
  for (const [name, { get, set }] of properties) {
    const pushRefusal = (why: string): Value =>
      prelude.pushGuarded(name, owner, () => {
        throw new Refusal(`${owner}.${name} is ${why}`);
      });
    const getter = get ? pushFunction(get) : pushRefusal("write-only");
    const setter = set ? pushFunction(set) : pushRefusal("read-only");
    const flags = PROPERTY.configurable | PROPERTY.enumerable;
    heap.defineAccessor(target, strings.atom(name), heap.word(getter), heap.word(setter), flags);
    heap.unwind(getter);
  }
}
