// The script languages. Each is imported only when a script needs it.
import type { Language } from "../src/host/bridge.js";

export const languages: readonly Language[] = [
  // One line for each bridge, with an empty line between them.
  { name: "lua", endings: [".lua"], load: () => import("./lua/bridge.js") },
  { name: "javascript", endings: [".js", ".mjs", ".cjs", ".ts", ".mts"], load: () => import("./quickjs/bridge.js") },
  { name: "python", endings: [".py"], load: () => import("./python/bridge.js") },
];
