// The platform in a browser, on a page or in a worker.
import type { Platform } from "../host/platform.js";
import { browserCache } from "./browser-cache.js";
import { fetchRuntimeFile, fetchRuntimeTextAtOnce } from "./runtime-urls.js";

function noDisk(advice: string): never {
  throw new Error(`A browser has no folders. ${advice}`);
}

export const platform: Platform = {
  locate: () => noDisk('Give loadGame the files themselves, as in loadGame({ "main.lua": source }).'),
  openFolder: () => noDisk('Give the host `files`, as in createHost({ files: { "main.lua": source } }).'),
  openSaves: () => noDisk("Leave `saves` out; saves then last as long as the host."),
  importModule: () => noDisk("Import the module yourself, and pass what it exports as `apis`."),
  runtimeFile: fetchRuntimeFile,
  runtimeTextAtOnce: fetchRuntimeTextAtOnce,
  cache: browserCache,
};
