// Loaded only for a file that uses one of these names without having it.
import * as vitest from "./index.js";

const names = import.meta.manifest.globals["vitest/globals.js"];

for (const [name, value] of Object.entries(vitest)) {
  if (names.includes(name)) Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
}
