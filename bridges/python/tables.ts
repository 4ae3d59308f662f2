// What the bridge remembers of one instance outside its memory.
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import type { Fn, Interface, NamedType } from "../../src/spec/model.js";

export interface BoundFunction {
  readonly pointer: number;
  readonly object: Value;
  /** Where a call's keyword arguments are put in order. */
  readonly room: number;
}

interface State {
  /** Last references, which are dropped when the script next runs: see `Calls.release`. */
  readonly dying: Value[];
  /** Runs at each entry into the script, and may run its code. */
  onEnter: (() => void) | undefined;
}

/** Each `Value` here is a reference that the table owns. */
export class Tables {
  /** The object of each live handle, by id. */
  readonly handles = new VersionedMap<number, Value>();
  readonly classes = new VersionedMap<NamedType, Value>();
  /** The interned names of a struct's fields. */
  readonly keys = new VersionedMap<NamedType, readonly Value[]>();
  /** The module of each interface that has been imported, by its address. */
  readonly modules = new VersionedMap<Value, Interface>();
  /** The host's side of each wait, by the reference of its `resume`. It owns nothing. */
  readonly waits = new VersionedMap<number, { cancel(): void; readonly active?: boolean }>();
  readonly functions = new VersionedMap<Fn, BoundFunction>();
  readonly state: State = { dying: [], onEnter: undefined };

  save(copy: Copy): void {
    for (const map of [this.handles, this.classes, this.keys, this.modules, this.waits, this.functions]) copy.add(map);
    copy.fields(this.state);
  }
}
