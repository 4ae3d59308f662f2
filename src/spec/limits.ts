// How big a spec may be. All are far above real use, and keep a hostile spec from costing time or stack.

export const SPEC_LIMITS = {
  /** In all the files of one spec together. */
  characters: 16 * 1024 * 1024,
  /** Slots, retired ones too. */
  slots: 65_536,
  /** Of one function or callback. */
  parameters: 64,
  nameLength: 128,
  /** Lists, arrays, maps, optionals, callbacks and structs within each other. */
  nesting: 32,
  /** The fields of one struct or the items of one array, with those of every struct and array that it holds. */
  structFields: 4096,
  /** Reported in one run. */
  problems: 100,
} as const;
