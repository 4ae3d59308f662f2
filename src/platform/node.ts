// The platform on Node.
import { createRequire } from "node:module";
import { basename, dirname } from "node:path";
import type { Platform } from "../host/platform.js";
import { diskCache } from "./disk-cache.js";
import { DiskFolder } from "./disk-folder.js";
import { ExactNames } from "./exact-names.js";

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
  async runtimeFile(specifier) {
    return process.getBuiltinModule("node:fs").readFileSync(createRequire(import.meta.url).resolve(specifier));
  },
  cache: diskCache,
  loadNativeBridge: () => createRequire(import.meta.url)("../../bridges/native/bridge.js"),
};
