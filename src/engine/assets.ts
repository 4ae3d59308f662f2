// Files that are decoded once, shared by all scripts, and reloaded in place.
import { messageOf } from "../host/errors.js";
import type { Stateful } from "../host/state/copy.js";
import type { EngineContext } from "./context.js";
import { checkedPath, dependOn, readGameFile } from "./game-files.js";
import { ENGINE_LIMITS } from "./limits.js";
import { Quota } from "./quota.js";

export interface AssetKind<Content, Asset> {
  /** For messages: "images" or "sounds". */
  readonly plural: string;
  decode(bytes: Uint8Array): Content;
  byteLength(content: Content): number;
  create(content: Content): Asset;
  replace(asset: Asset, content: Content): void;
  release(asset: Asset): void;
}

/** Gives the function that loads one by its path. */
export function createAssets<Content, Asset extends Stateful>(
  context: EngineContext,
  kind: AssetKind<Content, Asset>,
): (path: string) => Asset {
  const { core } = context;
  const { loaded } = core.state.keep({ loaded: new Map<string, { readonly asset: Asset; readonly bytes: number }>() });
  const memory = new Quota(core, ENGINE_LIMITS.loadedBytes, `MB of loaded ${kind.plural}`);

  function decode(file: string): Content {
    context.effort.check();
    const bytes = readGameFile(core, file);
    try {
      return kind.decode(bytes);
    } catch (cause) {
      throw new Error(`Cannot load "${file}": ${messageOf(cause)}`, { cause });
    }
  }

  function add(file: string): Asset {
    const content = decode(file);
    const bytes = kind.byteLength(content);
    memory.charge(undefined, bytes);
    const asset = kind.create(content);
    loaded.set(file, { asset, bytes });
    core.ownStateful(asset, undefined, () => kind.release(asset));
    return asset;
  }

  context.onFileChange((file) => {
    const entry = loaded.get(file);
    if (!entry) return false;
    const content = decode(file);
    const bytes = kind.byteLength(content);
    memory.charge(undefined, bytes - entry.bytes);
    loaded.set(file, { ...entry, bytes });
    kind.replace(entry.asset, content);
    return true;
  });

  function use(file: string, asset: Asset): Asset {
    const { assetUsers } = context;
    if (!assetUsers.has(file)) assetUsers.set(file, new Set());
    if (core.script !== undefined) assetUsers.get(file)?.add(core.script);
    return asset;
  }

  return (path) => {
    const known = loaded.get(path);
    if (known) return use(path, known.asset);
    const file = checkedPath(path);
    try {
      return use(file, loaded.get(file)?.asset ?? add(file));
    } catch (error) {
      dependOn(core, file); // so that mending the file brings the script back
      throw error;
    }
  };
}
