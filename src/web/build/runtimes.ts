// What a site carries for each language, and for each format.
import { COMPILER_FILE } from "../../../bridges/quickjs/typescript/load.js";
import { FORMAT_NAMES, formatFile } from "../../engine/formats.js";

export interface Runtime {
  /** Its part of the worker. For a language, that is its folder in bridges/. */
  readonly part: string;
  /** What it asks `Platform.runtimeFile` for. */
  readonly files: readonly string[];
  /** Licence files of installed packages. */
  readonly licences: readonly string[];
  /** Files in licence-texts/, for what is compiled into the binary and has no licence file in its package. */
  readonly texts?: readonly string[];
  /** What it is. */
  readonly notice: string;
}

/** By the language's name. */
export const RUNTIMES: Readonly<Record<string, Runtime>> = {
  lua: {
    part: "lua",
    files: ["wasmoon/dist/glue.wasm"],
    licences: ["wasmoon/LICENSE"],
    texts: ["lua", "emscripten"],
    notice: "Lua 5.4, as built by wasmoon.",
  },
  python: {
    part: "python",
    files: ["pyodide/pyodide.asm.wasm", "pyodide/python_stdlib.zip"],
    licences: [],
    texts: ["pyodide", "python", "emscripten"],
    notice: `Python, as built by Pyodide, which is under the Mozilla Public License 2.0.
Its source code is at https://github.com/pyodide/pyodide, and that of hiwire at https://github.com/hoodmane/hiwire`,
  },
  javascript: {
    part: "quickjs",
    files: ["@jitl/quickjs-wasmfile-release-sync/wasm"],
    licences: ["@jitl/quickjs-wasmfile-release-sync/LICENSE"],
    texts: ["emscripten"],
    notice: "QuickJS, as built by quickjs-emscripten.",
  },
};

/** All that a host may ask `Platform.runtimeFile` for. */
export const RUNTIME_FILES: readonly string[] = [
  ...Object.values(RUNTIMES).flatMap(({ files }) => files),
  COMPILER_FILE,
  ...FORMAT_NAMES.map(formatFile),
];

/** A format's script, or the compiler's, begins with a comment: a word on itself, and then its licences. */
export function licencesIn(script: Uint8Array): string {
  const text = new TextDecoder().decode(script);
  return text.slice(text.indexOf("\n\n"), text.indexOf("*/")).trim();
}

export function formatNotice(name: string, script: Uint8Array): Runtime {
  const notice = `assets/${name}-*.txt reads the format "${name}". It is a file of its own, which you may replace.`;
  return { part: name, files: [], licences: [], notice: `${notice}\n\n${licencesIn(script)}` };
}
