// The runtimes' binaries, by the names that bridges ask for.

/** The file behind a name that its package exports. */
const EXPORTED: Record<string, string> = {
  "@jitl/quickjs-wasmfile-release-sync/wasm": "@jitl/quickjs-wasmfile-release-sync/dist/emscripten-module.wasm",
};

/** Its path in node_modules, and so in the folder that the option `runtimes` names. */
export function runtimePath(specifier: string): string {
  return EXPORTED[specifier] ?? specifier;
}

export function missingRuntime(specifier: string, where: string, cause?: unknown): Error {
  return new Error(
    `Cannot find ${runtimePath(specifier)} ${where}. Copy the runtimes with "trestle runtimes FOLDER", ` +
      "and give the host that folder as its option `runtimes`.",
    { cause },
  );
}
