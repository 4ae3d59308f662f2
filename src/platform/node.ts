// The platform on Node.
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import type { Platform } from "../host/platform.js";
import { diskCache } from "./disk-cache.js";
import { DiskFolder } from "./disk-folder.js";
import { ExactNames } from "./exact-names.js";
import { missingRuntime, runtimePath } from "./runtime-files.js";

export const platform: Platform = {
  locate(path) {
    const fs = process.getBuiltinModule("node:fs");
    if (!fs.existsSync(path)) return undefined;
    return fs.statSync(path).isDirectory() ? { root: path } : { root: dirname(path), file: basename(path) };
  },
  openFolder(root) {
    const folder = new DiskFolder(root, new ExactNames());
    if (folder.kind("") !== "folder") throw new Error(`There is no folder "${root}"`);
    return folder;
  },
  openSaves: (root) => new DiskFolder(root),
  runtimeFile: async (specifier, place) => readRuntime(specifier, place),
  runtimeTextAtOnce: (specifier, place) => new TextDecoder().decode(readRuntime(specifier, place)),
  importModule(root, path) {
    const { href } = process.getBuiltinModule("node:url").pathToFileURL(resolve(root, path));
    return import(/* @vite-ignore */ /* webpackIgnore: true */ href);
  },
  cache: diskCache,
  loadNativeBridge: () => createRequire(import.meta.url)("../../bridges/native/bridge.js"),
};

function readRuntime(specifier: string, place: string | URL | undefined): Uint8Array<ArrayBuffer> {
  try {
    return process.getBuiltinModule("node:fs").readFileSync(findRuntime(specifier, place));
  } catch (cause) {
    throw missingRuntime(specifier, place === undefined ? "among the installed packages" : `in ${place}`, cause);
  }
}

function findRuntime(specifier: string, place: string | URL | undefined): string {
  // In a bundle of CommonJS, import.meta is empty.
  if (place === undefined) return createRequire(import.meta.url ?? __filename).resolve(specifier);
  const isUrl = String(place).startsWith("file:");
  return join(
    isUrl ? process.getBuiltinModule("node:url").fileURLToPath(place) : String(place),
    runtimePath(specifier),
  );
}
