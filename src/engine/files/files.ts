// The `files` interface.
import { Script } from "../../host/script.js";
import { decodeText } from "../../spec/text.js";
import type { EngineContext } from "../context.js";
import { callersFolder, checkedPath, readGameFile } from "../game-files.js";
import type { FilesApi } from "../generated/api.js";
import { decodeJson } from "../json/decode.js";
import type { FileChanges } from "./changes.js";
import { decodeSave, encodeSave } from "./save-format.js";
import type { Saves } from "./saves.js";

export function createFiles(context: EngineContext, saves: Saves, changes: FileChanges): FilesApi {
  const { core, effort } = context;

  /** Any call here may be slow, so each looks at the caller's clock first. */
  function checked<Args extends unknown[], Result>(work: (...args: Args) => Result): (...args: Args) => Result {
    return (...args) => {
      effort.check();
      return work(...args);
    };
  }

  function readBytes(path: string): Uint8Array {
    const file = checkedPath(path);
    const { current } = core.calls;
    if (current instanceof Script) current.noteRead(file);
    return readGameFile(callersFolder(core), file);
  }

  const readText = (path: string): string => decodeText(readBytes(path), path);

  function list(path: string): string[] {
    const inside = checkedPath(path);
    const [{ current }, folder] = [core.calls, callersFolder(core)];
    const names = current instanceof Script ? current.listFolder(inside) : folder.list(inside);
    if (folder.kind(inside) !== "folder") throw new Error(`There is no folder "${inside}" in ${folder.description}.`);
    return names;
  }

  function loadText(name: string): string | undefined {
    const bytes = saves.ofCaller().read(name);
    try {
      return bytes && new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      throw new Error(`the save "${name}" is not UTF-8 text. Load it as bytes.`);
    }
  }

  return {
    readText: checked(readText),
    readJson: checked((path) => decodeJson(readText(path), path, (bytes) => effort.spend(bytes))),
    readBytes: checked(readBytes),
    exists: (path) => callersFolder(core).kind(checkedPath(path)) !== undefined,
    list: checked(list),
    onChange: (path, action) => changes.watch(path, action),
    save: checked((name, value) => saves.ofCaller().write(name, encodeSave(value))),
    load: checked((name, fallback) => {
      const bytes = saves.ofCaller().read(name);
      return bytes ? decodeSave(bytes, name) : fallback;
    }),
    saveText: checked((name, text) => saves.ofCaller().write(name, new TextEncoder().encode(text))),
    loadText: checked(loadText),
    saveBytes: checked((name, content) => saves.ofCaller().write(name, content)),
    loadBytes: checked((name) => saves.ofCaller().read(name)),
    listSaves: checked(() => saves.ofCaller().names()),
    deleteSave: checked((name) => saves.ofCaller().write(name, undefined)),
  };
}
