// What the bridge remembers of one instance outside its memory. A checkpoint copies it.
import type { Value } from "../../src/host/values/values.js";
import type { Interface, NamedType } from "../../src/spec/model.js";

/** Each `Value` here is a reference that the table owns. */
export class Tables {
  /** The object of each live handle, by id. */
  readonly handles = new Map<number, Value>();
  readonly classes = new Map<NamedType, Value>();
  /** The interned names of a struct's fields. */
  readonly keys = new Map<NamedType, readonly Value[]>();
  /** The module of each interface that has been imported, by its address. */
  readonly modules = new Map<Value, Interface>();
  /** The host's side of each wait, by the reference of its `resume`. It owns nothing. */
  readonly waits = new Map<number, { cancel(): void; readonly active?: boolean }>();
  /** Last references, which are dropped when the script next runs: see `Callbacks.release`. */
  readonly dying: Value[] = [];

  /** Gives the function that puts the present contents back. */
  save(): () => void {
    const restores = [this.handles, this.classes, this.keys, this.modules, this.waits].map(saveMap);
    const dying = [...this.dying];
    return () => {
      for (const restore of restores) restore();
      this.dying.length = 0;
      for (const value of dying) this.dying.push(value);
    };
  }
}

export function saveMap(map: Map<unknown, unknown>): () => void {
  const copy = new Map(map);
  return () => {
    map.clear();
    for (const [key, value] of copy) map.set(key, value);
  };
}
