// Keeps each file's top-level locals for as long as the script runs, so that any later version can use them.
import { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import { Closure, LUA_FUNCTION, SLOT, Upvalue } from "../binary/layout.js";
import type { Lua } from "../parts.js";
import type { Objects } from "./objects.js";

/** The key under which a file's own `_ENV` is kept. */
export const ENVIRONMENT = "_ENV";

export interface LoadedFile {
  /** A reference to the chunk that was last compiled whole. */
  readonly chunk: number;
  /** By key. Each is a reference to a holder: a closure whose one upvalue is that variable. */
  readonly holders: ReadonlyMap<string, number>;
  /** The newest code of each site, once the functions have their sites. */
  readonly newest?: ReadonlyMap<number, number>;
  /** References that keep the code of statements alive which were compiled after the chunk, by their places. */
  readonly patches: ReadonlyMap<number, readonly number[]>;
}

export class Cells {
  readonly files = new VersionedMap<string, LoadedFile>();

  /** `holderProto` is that of any function with one upvalue. */
  constructor(
    private readonly lua: Lua,
    private readonly objects: Objects,
    private readonly holderProto: () => number,
  ) {}

  set(file: string, loaded: LoadedFile): LoadedFile {
    return this.files.set(file, loaded);
  }

  remove(file: string): void {
    const loaded = this.files.get(file);
    if (loaded)
      for (const reference of [loaded.chunk, ...loaded.holders.values(), ...[...loaded.patches.values()].flat()])
        this.lua.references.release(reference);
    this.files.delete(file);
  }

  /** A reference to a new holder of this upvalue, or of a new one. */
  hold(upvalue = this.objects.newUpvalue()): number {
    const { runtime, references } = this.lua;
    runtime.push(runtime.scratch, LUA_FUNCTION, this.objects.newClosure(this.holderProto(), [upvalue]));
    return references.keep();
  }

  upvalueOf(holder: number): number {
    return this.lua.runtime.word(this.lua.references.object(holder) + Closure.upvalues);
  }

  valueOf(holder: number): number {
    return this.lua.runtime.word(this.upvalueOf(holder) + Upvalue.value);
  }

  /** `push` pushes the value on the scratch stack. */
  setValue(holder: number, push: () => void): void {
    const { runtime, references } = this.lua;
    runtime.pushCopy(runtime.scratch, references.value(holder));
    push();
    runtime.api.lua_setupvalue(runtime.scratch, -2, 1);
    runtime.setTop(runtime.scratch, runtime.top(runtime.scratch) - SLOT);
  }

  /** It is made if the file has none of this key yet. */
  holderOf(file: string, key: string): number {
    const loaded = this.files.get(file) as LoadedFile;
    const holder = loaded.holders.get(key) ?? this.hold();
    if (!loaded.holders.has(key)) this.set(file, { ...loaded, holders: new Map(loaded.holders).set(key, holder) });
    return holder;
  }
}
