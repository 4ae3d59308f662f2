// The module "node:assert/strict". Its own exports hide those of the same names that it passes on.
export * from "./assert.js";
export {
  deepStrictEqual as deepEqual,
  notDeepStrictEqual as notDeepEqual,
  notStrictEqual as notEqual,
  strict as default,
  strictEqual as equal,
} from "./assert.js";
