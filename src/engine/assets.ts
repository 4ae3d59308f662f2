// Files that are decoded once, and reloaded in place. The game's scripts share theirs. A guest's end with it.
import { messageOf } from "../host/errors.js";
import type { Script } from "../host/script.js";
import type { ScriptFolder } from "../host/script-folder.js";
import type { Stateful } from "../host/state/copy.js";
import { runAll } from "../host/state/run-all.js";
import { UndoableMap } from "../host/state/undoable-map.js";
import type { EngineContext } from "./context.js";
import { callingGuest, checkedPath, dependOn, isGuest, readGameFile } from "./game-files.js";
import { ENGINE_LIMITS } from "./limits.js";
import { type Payer, Quota } from "./quota.js";

export interface AssetKind<Content, Asset> {
  /** For messages: "images" or "sounds". */
  readonly plural: string;
  decode(bytes: Uint8Array): Content;
  byteLength(content: Content): number;
  create(content: Content): Asset;
  replace(asset: Asset, content: Content): void;
  release(asset: Asset): void;
}

interface Entry<Asset> {
  readonly asset: Asset;
  readonly bytes: number;
  /** The first to load it. */
  readonly payer: Payer;
}

/** The assets that came from one folder, by their paths in it. */
interface Shelf<Asset> {
  readonly folder: ScriptFolder;
  readonly loaded: Pick<UndoableMap<string, Entry<Asset>>, "get" | "set">;
}

/** Gives the function that loads one by its path. */
export function createAssets<Content, Asset extends Stateful>(
  context: EngineContext,
  kind: AssetKind<Content, Asset>,
): (path: string) => Asset {
  const { core, effort, assetUsers } = context;
  const shared: Shelf<Asset> = { folder: core.wholeFolder, loaded: new UndoableMap(core) };
  const ownShelf = ({ folder }: Script) => ({ folder, loaded: new Map<string, Entry<Asset>>() });
  const memory = new Quota(core, ENGINE_LIMITS.loadedBytesPerScript, `MB of loaded ${kind.plural}`);

  function decode({ folder }: Shelf<Asset>, file: string): Content {
    effort.check();
    const bytes = readGameFile(folder, file);
    try {
      return kind.decode(bytes);
    } catch (cause) {
      throw new Error(`Cannot load "${file}": ${messageOf(cause)}`, { cause });
    }
  }

  function add(shelf: Shelf<Asset>, file: string): Asset {
    const content = decode(shelf, file);
    const [payer, bytes] = [core.calls.current, kind.byteLength(content)];
    try {
      memory.check(payer, bytes);
    } catch (error) {
      effort.spend(bytes); // or it could have the file decoded again and again, for next to no fuel
      throw error;
    }
    const asset = kind.create(content);
    core.ownStateful(asset, undefined, () => kind.release(asset));
    memory.charge(payer, bytes);
    shelf.loaded.set(file, { asset, bytes, payer });
    return asset;
  }

  function reload(shelf: Shelf<Asset>, path: string): boolean {
    const file = shelf.folder.inner(path) ?? "";
    const entry = shelf.loaded.get(file);
    if (!entry) return false;
    const content = decode(shelf, file);
    const bytes = kind.byteLength(content);
    memory.charge(entry.payer, bytes - entry.bytes);
    shelf.loaded.set(file, { ...entry, bytes });
    kind.replace(entry.asset, content);
    return true;
  }

  context.onFileChange((path) => {
    let isUsed = false;
    runAll([shared, ...[...core.owners].filter(isGuest).map((guest) => guest.record(ownShelf))], (shelf) => {
      isUsed = reload(shelf, path) || isUsed;
    });
    return isUsed;
  });

  core.onEvict((owner) => {
    if (!isGuest(owner)) return;
    const { loaded } = owner.record(ownShelf);
    for (const { asset, bytes } of loaded.values()) {
      memory.refund(owner, bytes);
      kind.release(asset);
    }
    loaded.clear();
  });

  function use(file: string, asset: Asset): Asset {
    if (!assetUsers.has(file)) assetUsers.set(file, new Set());
    if (core.script !== undefined) assetUsers.get(file)?.add(core.script);
    return asset;
  }

  return (path) => {
    const shelf = callingGuest(core)?.record(ownShelf) ?? shared;
    const known = shelf.loaded.get(path);
    if (known) return use(shelf.folder.outer(path), known.asset);
    const file = checkedPath(path);
    try {
      return use(shelf.folder.outer(file), shelf.loaded.get(file)?.asset ?? add(shelf, file));
    } catch (error) {
      dependOn(core, file); // so that mending the file brings the script back
      throw error;
    }
  };
}
