// What an API's module gets for "trestle-engine" under the commands and in a site: the very copy that runs the game.
// It then needs no copy of its own, and cannot bring one of another version.
import * as library from "../../index.js";

const KEY = "trestle-engine";

export function shareLibrary(): void {
  Object.defineProperty(globalThis, Symbol.for(KEY), { value: library });
}

/** The text of a module that exports what `shareLibrary` has shared. */
export function libraryModule(): string {
  return `export const { ${Object.keys(library).join(", ")} } = globalThis[Symbol.for("${KEY}")];`;
}
