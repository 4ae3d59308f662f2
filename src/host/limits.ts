// What one script may use. docs/sandbox.md has the table.

/** For each script. `Infinity` turns one off, except `share`. */
export interface Limits {
  /** One callback. Loading, and all of a script's callbacks in one frame, get ten times that. */
  timeMs: number;
  /** The script's whole WebAssembly memory: its runtime, its values and garbage not yet collected. */
  memoryMb: number;
  /**
   * One callback, in steps: turns of a loop, and calls. Unlike time, it runs out at the same place on every run.
   * Loading, and one frame, get ten times that. It is off by default. With it, `timeMs` is off unless you set that too.
   */
  fuel?: number;
  /** The live handles that it has been given, and apart from that those that it owns. */
  handles?: number;
  /**
   * The part that it gets of each fixed limit on what the host holds for it: callbacks, entities, events, bitmaps,
   * saves, the default of `handles` and so on. From above 0 to 1, the default.
   */
  share?: number;
}

export const DEFAULT_LIMITS: Readonly<Required<Limits>> = {
  timeMs: 1000,
  memoryMb: 256,
  fuel: Number.POSITIVE_INFINITY,
  handles: 2_000_000,
  share: 1,
};
/** What loading, and one frame, get of time and fuel. */
export const LONG_TIME_FACTOR = 10;
export const MEGABYTE = 2 ** 20;

/** What a script can make the host hold or do. */
export const HOST_LIMITS = {
  callbacksPerScript: 250_000,
  tiesPerCallback: 16,
  /** What one load may leave to be undone or finished. It is above a reload with every callback and entity allowed. */
  stepsPerLoad: 2_000_000,
  /** The engine calls of one load that a reload can answer again, besides those that make or register something. */
  loggedCallsPerLoad: 200_000,
  /** The fields and items of which a reload knows the starting values. An edit replaces what lies beyond them. */
  startingValues: 2_000_000,
  /** Those that wait to be reported until it has ended. */
  errorsPerLoad: 1000,
  callDepth: 64,
  dataDepth: 100,
  /** One list, struct or `data` value. Each item counts as `ITEM_BYTES`, plus its text or bytes. */
  valueBytes: 64 * MEGABYTE,
  logLinesPerFrame: 10_000,
  logCharactersPerFrame: MEGABYTE,
  distinctErrorsPerScript: 100,
  errorCharacters: 10_000,
  sourceBytes: 16 * MEGABYTE,
  /** How many are watched for changes. */
  sourcesPerScript: 20_000,
  pathCharacters: 1024,
  queuedEventsPerScript: 100_000,
  queuedEventBytesPerScript: 64 * MEGABYTE,
  nameCharacters: 256,
} as const;

export const ITEM_BYTES = 16;

/** What costs fuel. Recordings depend on these, so they must never change. */
export const FUEL = {
  /** Of the values in an engine call, and of the pixels, boxes or bytes that it goes through. */
  bytesPerStep: 256,
  /** An engine call that reads or writes a file. */
  stepsPerFile: 100,
  /** The meter's units that a callback may use for each step of its limit. */
  workPerStep: 1000,
  /** Room for an import or a collection, however low the limit is. */
  leastWork: 50_000_000,
} as const;

/** Later layers win. */
export function resolveLimits(...layers: (Partial<Limits> | undefined)[]): Required<Limits> {
  const limits: Partial<Limits> = {};
  for (const [key, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    if (value === undefined) continue;
    if (!(key in DEFAULT_LIMITS)) {
      throw new TypeError(`There is no limit "${key}". The limits are timeMs, memoryMb, fuel, handles and share.`);
    }
    const rule = brokenRule(key as keyof Limits, value);
    if (rule) throw new RangeError(`The limit ${key} must be ${rule}, not ${String(value)}`);
    limits[key as keyof Limits] = value;
  }
  // A limit that nobody asked for must not make a run depend on the clock.
  if (Number.isFinite(limits.fuel)) limits.timeMs ??= Number.POSITIVE_INFINITY;
  limits.handles ??= shareOf(DEFAULT_LIMITS.handles, limits.share ?? 1);
  return { ...DEFAULT_LIMITS, ...limits };
}

export function shareOf(limit: number, share: number): number {
  return share === 1 ? limit : Math.max(Math.round(limit * share), 1);
}

/** What this limit must be, if `value` is not that. */
export function brokenRule(limit: keyof Limits, value: unknown): string | undefined {
  const isPositive = typeof value === "number" && value > 0;
  if (limit === "share") return isPositive && value <= 1 ? undefined : "a number above zero, and at most 1";
  if (!isPositive) return "a number above zero";
  return limit === "fuel" && Math.floor(value) !== value ? "a whole number" : undefined;
}
