// All the state of one host. A feature lists its own here, and snapshots and failed loads then cover it.
import type { Fn, NamedType, Spec } from "../../spec/model.js";
import { allFunctions } from "../../spec/types.js";
import type { Copy, Stateful } from "./copy.js";

/** Copies an embedder's state, and gives the function that puts the copy back. */
export type Save = () => () => void;

export class State implements Stateful<void> {
  private readonly parts: Stateful[] = [];
  /** The functions and types of embedders' APIs that take no part. */
  private readonly unsaved = new Set<Fn | NamedType>();

  add(part: Stateful): void {
    this.parts.push(part);
  }

  /** For what a load that fails need not put back. */
  addForSnapshots(part: Stateful): void {
    this.add({ save: (copy) => copy.members([part]) });
  }

  /** As `Copy.fields`. Gives the record back. */
  keep<Record extends object>(record: Record, names?: readonly (keyof Record)[]): Record {
    this.add({ save: (copy) => copy.fields(record, names) });
    return record;
  }

  /** Nothing is known of this API's state, until `addApi`. */
  expectApi(spec: Spec): void {
    for (const each of [...allFunctions(spec), ...spec.types]) this.unsaved.add(each);
  }

  addApi(spec: Spec, save: Save): void {
    if (typeof save !== "function") throw new TypeError("onSnapshot takes a function");
    for (const each of [...allFunctions(spec), ...spec.types]) this.unsaved.delete(each);
    this.add({
      save() {
        const restore = save();
        if (typeof restore === "function") return restore;
        throw new TypeError("The function given to onSnapshot must return the function that puts its copy back");
      },
      load: (restore: () => void) => restore(),
    });
  }

  /** Whether this API takes part. */
  covers(spec: Spec): boolean {
    return !allFunctions(spec).some((fn) => this.unsaved.has(fn));
  }

  /** An API that takes no part has let go of its callbacks and objects that have ended, so those cannot come back. */
  checkCanReturn(of: Fn | NamedType, what: () => string): void {
    if (!this.unsaved.has(of)) return;
    throw new Error(`${what()} has ended since, and its API cannot bring it back. Have the API call onSnapshot.`);
  }

  save(copy: Copy): void {
    for (const part of this.parts) copy.add(part);
  }
}
