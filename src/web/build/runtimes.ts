// What a site carries for each language, and for Ogg files.
import { COMPILER_FILE } from "../../../bridges/quickjs/typescript/load.js";
import { FORMAT_NAMES, formatFile } from "../../engine/formats.js";

export interface Runtime {
  /** Its part of the worker. For a language, that is its folder in bridges/. */
  readonly part: string;
  /** What it asks `Platform.runtimeFile` for. */
  readonly files: readonly string[];
  /** Licence files of installed packages. */
  readonly licences: readonly string[];
  /** For what is compiled into the binary, and has no licence file in its package. */
  readonly notice: string;
}

/** By the language's name. */
export const RUNTIMES: Readonly<Record<string, Runtime>> = {
  lua: {
    part: "lua",
    files: ["wasmoon/dist/glue.wasm"],
    licences: ["wasmoon/LICENSE"],
    notice: `Lua 5.4, as built by wasmoon. Copyright (c) Lua.org, PUC-Rio.
It is under the MIT licence, whose terms follow. See https://www.lua.org/license.html`,
  },
  python: {
    part: "python",
    files: ["pyodide/pyodide.asm.wasm", "pyodide/python_stdlib.zip"],
    licences: [],
    notice: `Pyodide, under the Mozilla Public License 2.0: https://mozilla.org/MPL/2.0/
Its source code is at https://github.com/pyodide/pyodide

Python and its standard library, as built by Pyodide.
Copyright (c) 2001 Python Software Foundation. All Rights Reserved.
Copyright (c) 2000 BeOpen.com. All Rights Reserved.
Copyright (c) 1995-2001 Corporation for National Research Initiatives. All Rights Reserved.
Copyright (c) 1991-1995 Stichting Mathematisch Centrum, Amsterdam. All Rights Reserved.
It is under the Python Software Foundation License Version 2. That, and the licences of the software
that Python includes, are at https://docs.python.org/3/license.html`,
  },
  javascript: {
    part: "quickjs",
    files: ["@jitl/quickjs-wasmfile-release-sync/wasm"],
    licences: ["@jitl/quickjs-wasmfile-release-sync/LICENSE"],
    notice: "QuickJS, as built by quickjs-emscripten.",
  },
};

/** All that a host may ask `Platform.runtimeFile` for. */
export const RUNTIME_FILES: readonly string[] = [
  ...Object.values(RUNTIMES).flatMap(({ files }) => files),
  COMPILER_FILE,
  ...FORMAT_NAMES.map(formatFile),
];

export const OGG_DECODER: Runtime = {
  part: "decode-vorbis",
  files: [],
  licences: [],
  notice: `The Ogg decoder, assets/decode-vorbis-*.js, is a file of its own that you may replace. It holds:
libvorbis and libogg. Copyright (c) Xiph.Org Foundation. BSD licence: https://www.xiph.org/licenses/bsd/
wasm-audio-decoders and simple-yenc, by Ethan Halsall. MIT licence: https://github.com/eshaz/wasm-audio-decoders
codec-parser, by Ethan Halsall, under the LGPL 3.0 or later. Its source code: https://github.com/eshaz/codec-parser`,
};

/** A format's script begins with its licences, in a comment. */
export function formatNotice(name: string, script: Uint8Array): Runtime {
  const text = new TextDecoder().decode(script);
  const licences = text.slice(text.indexOf("\n\n"), text.indexOf("*/")).trim();
  const notice = `assets/${name}-*.txt reads the format "${name}". It is a file of its own, which you may replace.`;
  return { part: name, files: [], licences: [], notice: `${notice}\n\n${licences}` };
}
