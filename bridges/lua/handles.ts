// Handles as Lua sees them: a userdata that holds the id, with one metatable for each type.
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import { isA } from "../../src/spec/lineage.js";
import type { HandleType } from "../../src/spec/model.js";
import { SLOT } from "./binary/layout.js";
import type { Lua } from "./parts.js";

/** A float, since a host that lends handles gets through 2^32 ids in hours. */
const ID_BYTES = 8;

/** Onto the scratch stack, with no metatable. Gives its slot. */
export function pushUserdata({ runtime }: Lua, id: number): number {
  runtime.holdCollector();
  const contents = runtime.api.lua_newuserdatauv(runtime.scratch, ID_BYTES, 0);
  runtime.releaseCollector();
  runtime.f64[contents >> 3] = id;
  return runtime.top(runtime.scratch) - SLOT;
}

export class HandleObjects {
  // The values of both are references.
  private readonly byId = new VersionedMap<number, number>();
  private readonly metatables = new VersionedMap<HandleType, number>();

  constructor(
    private readonly lua: Lua,
    private readonly pushMetatable: (type: HandleType) => void,
    private readonly typeOf: (id: number) => HandleType | undefined,
  ) {}

  push(id: number, type: HandleType, live: boolean): number {
    const { runtime, references } = this.lua;
    const { scratch } = runtime;
    const known = this.byId.get(id);
    if (known !== undefined) {
      const value = runtime.pushCopy(scratch, references.value(known));
      if (type.base) this.setType(type);
      return value;
    }

    const value = pushUserdata(this.lua, id);
    this.setType(type);
    if (live) {
      runtime.pushCopy(scratch, value);
      this.byId.set(id, references.keep());
    }
    return value;
  }

  forget(id: number): void {
    const reference = this.byId.delete(id);
    if (reference !== undefined) this.lua.references.release(reference);
  }

  /** Gives the live handles of a type that has new members a new metatable. */
  renew(type: HandleType): void {
    const { runtime, references } = this.lua;
    for (const each of this.metatables.keys()) if (isA(each, type)) this.metatables.delete(each);
    this.byId.forEach((reference, id) => {
      const own = this.typeOf(id);
      if (!own || !isA(own, type)) return;
      const value = runtime.pushCopy(runtime.scratch, references.value(reference));
      this.setType(own);
      runtime.setTop(runtime.scratch, value);
    });
  }

  save(copy: Copy): void {
    copy.add(this.byId);
    copy.add(this.metatables);
  }

  /** For the handle on top of the scratch stack. */
  private setType(type: HandleType): void {
    const { runtime, references, tables } = this.lua;
    runtime.pushCopy(runtime.scratch, references.value(this.metatableOf(type)));
    tables.setMetatable();
  }

  private metatableOf(type: HandleType): number {
    let reference = this.metatables.get(type);
    if (reference === undefined) {
      this.pushMetatable(type);
      reference = this.lua.references.keep();
      this.metatables.set(type, reference);
    }
    return reference;
  }
}
