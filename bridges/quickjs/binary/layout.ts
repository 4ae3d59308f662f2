// Where things are in the memory of QuickJS 2025-09-13, as the pinned binary lays it out.
// All offsets are in bytes. runtime.ts checks a sample of them at start-up.

/** The size of a pointer, an atom and a count. */
export const WORD_BYTES = 4;
/** A value is 8 bytes: a payload, then a tag. Negative tags point at something with a reference count. */
export const VALUE_BYTES = 8;
export const VALUE_TAG = 4;
export const TAG = {
  bigInt: -9,
  symbol: -8,
  string: -7,
  rope: -6,
  module: -3,
  bytecode: -2,
  object: -1,
  int: 0,
  bool: 1,
  null: 2,
  undefined: 3,
  uninitialized: 4,
  exception: 6,
  shortBigInt: 7,
} as const;
/** A float is stored with this taken off its upper half, which makes room for the tags among the NaNs. */
export const FLOAT_BIAS = 0x7ff8000a;
export const NAN_TAG = 0x7ff80000 - FLOAT_BIAS;

export const CLASS = {
  object: 1,
  array: 2,
  error: 3,
  boxedNumber: 4,
  boxedString: 5,
  boxedBoolean: 6,
  boxedSymbol: 7,
  arguments: 8,
  mappedArguments: 9,
  date: 10,
  namespace: 11,
  nativeFunction: 12,
  function: 13,
  boundFunction: 14,
  nativeClosure: 15,
  generatorFunction: 16,
  regExp: 18,
  arrayBuffer: 19,
  sharedArrayBuffer: 20,
  uint8ClampedArray: 21,
  uint8Array: 23,
  float64Array: 32,
  dataView: 33,
  boxedBigInt: 34,
  map: 35,
  set: 36,
  weakSet: 38,
  generator: 48,
  global: 49,
  proxy: 50,
  promise: 51,
  resolveFunction: 52,
  rejectFunction: 53,
  asyncFunction: 54,
  asyncResolve: 55,
  asyncReject: 56,
  asyncGeneratorFunction: 58,
  /** The library's HostRef, which no script can make. */
  handle: 62,
} as const;

export const LINK = { previous: 0, next: 4 } as const;
/** The header of all that the cycle collector knows. The reference count is at 0. */
export const CELL = { kind: 4, link: 8, kindMask: 0xf, object: 0, shape: 2, variable: 3, coroutine: 4 } as const;

export const RUNTIME = {
  /** The table indexes of malloc, free, realloc and malloc_usable_size. */
  allocator: 0,
  mallocState: 16,
  allocated: 20,
  mostAllocated: 24,
  atoms: 56,
  classes: 68,
  cells: 80,
  collectAt: 108,
  stackLimit: 128,
  exception: 136,
  isUncatchable: 144,
  frame: 148,
  rejectionTracker: 160,
  jobs: 168,
  normalizeModule: 176,
  loadModule: 184,
} as const;
export const CLASS_RECORD = { bytes: 24, finalizer: 8, call: 16 } as const;
export const CONTEXT = {
  runtime: 16,
  prototypes: 56,
  functionPrototype: 64,
  errorPrototypes: 104,
  global: 208,
  randomState: 224,
  randomStateBytes: 8,
  pollCountdown: 232,
  modules: 236,
} as const;
/** Indexes into `CONTEXT.errorPrototypes`. */
export const ERROR_CLASS = { range: 1, reference: 2, syntax: 3, type: 4 } as const;

export const OBJECT = { flags: 5, classId: 6, shape: 20, properties: 24, propertiesEnd: 28, data: 32 } as const;
export const OBJECT_FLAG = { extensible: 1, fastArray: 8, isConstructor: 16 } as const;
export const ARRAY = { capacity: 32, items: 36, count: 40, end: 44 } as const;
export const FUNCTION = { bytecode: 32, variables: 36, home: 40 } as const;
/** `signature` holds its length, its calling convention, and in the upper half its `magic`. */
export const NATIVE_FUNCTION = {
  realm: 32,
  code: 36,
  signature: 40,
  withMagic: 0x100,
  magicShift: 16,
  mostMagic: 0xffff,
} as const;
export const PROXY = { target: 0, handler: 8, isFunction: 16 } as const;
export const BOUND = { target: 0, receiver: 8, count: 16, arguments: 24 } as const;
/** Its flags are the first two bytes of the string `program`. */
export const REG_EXP = { pattern: 32, program: 36 } as const;
/** What `OBJECT.data` of a typed array or a DataView points at, and that of its buffer. */
export const VIEW = { buffer: 12, offset: 16, bytes: 20, tracksLength: 24 } as const;
export const BUFFER = { bytes: 0, data: 12 } as const;
/** A Map or a Set, weak or not, and each entry in its list. */
export const COLLECTION = { entries: 4 } as const;
export const ENTRY = { isDeleted: 4, link: 8, key: 24, value: 32 } as const;

/** Its hash table of property numbers lies just below it. */
export const SHAPE = { hashMask: 24, count: 32, prototype: 44, entries: 48 } as const;
export const SHAPE_ENTRY = { bytes: 8, atom: 4, flagsShift: 26, nextMask: 2 ** 26 - 1 } as const;
export const PROPERTY = {
  configurable: 1,
  writable: 2,
  enumerable: 4,
  ordinary: 7,
  kindMask: 0x30,
  accessor: 0x10,
  variable: 0x20,
  lazy: 0x30,
  /** Asks for a getter and a setter, with the attributes given. */
  defineAccessor: 0x1d00,
} as const;
export const ACCESSOR = { getter: 0, setter: 4 } as const;

/** The top bit of `length` marks 16-bit characters; the top two bits of `hash` are the kind of atom. */
export const STRING = {
  length: 4,
  lengthMask: 0x7fffffff,
  hash: 8,
  atom: 12,
  characters: 16,
  kindShift: 30,
  textAtom: 1,
  /** The whole of `hash` for a private name. */
  privateHash: -1,
} as const;
export const ROPE = { length: 4, left: 16, right: 24 } as const;
export const BIG_INT = { length: 4, limbs: 8 } as const;
/** An atom with the sign bit is an array index. */
export const INDEX_ATOM = 1 << 31;
/** Atoms below this are never freed, and have no count. */
export const FIRST_COUNTED_ATOM = 238;
/** The hidden property in which a class keeps the key that marks its instances. */
export const BRAND_ATOM = 224;
/** The name of a top level's code, and the name that `export * as` asks for. */
export const TOP_LEVEL_ATOM = 84;
export const STAR_ATOM = 129;
export const DEFAULT_ATOM = 22;

export const BYTECODE = {
  /** The two halves of a number of the bridge's own, in padding that QuickJS clears and never uses. */
  stampLow: 6,
  stampHigh: 50,
  /** Another such byte. A call of code that has it set is told to the host. */
  isOutdated: 5,
  mode: 16,
  flags: 17,
  /** One more. A debugger sets it, and so can tell new code from what lay at its address before. */
  isKnown: 19,
  code: 20,
  codeLength: 24,
  name: 28,
  /** Those of its arguments, and then those of its variables. */
  locals: 32,
  captures: 36,
  argumentCount: 40,
  variableCount: 42,
  parameterCount: 44,
  constants: 56,
  constantCount: 60,
  captureCount: 64,
  file: 68,
  sourceLength: 72,
  linesLength: 76,
  lines: 80,
  source: 84,
} as const;
export const BYTECODE_FLAG = { hasPrototype: 1, needsHome: 8, kindShift: 4, kindMask: 3 } as const;
/** The class of a function, by the kind of its code. */
export const FUNCTION_CLASSES = [
  CLASS.function,
  CLASS.generatorFunction,
  CLASS.asyncFunction,
  CLASS.asyncGeneratorFunction,
] as const;
/** How its table of lines packs a step in the code and a step in the lines into one byte. */
export const LINE_STEP = { least: -1, range: 5 } as const;
/** `next` is the index of the variable before it in its block, or in a block around that. */
export const LOCAL = { bytes: 12, name: 0, next: 4, flags: 8, isConst: 1, isInBlock: 8 } as const;
export const PARSER = { token: 8, tokenPosition: 12, source: 40, function: 52 } as const;
export const TOKEN = { semicolon: 59, brace: 123, function: -59, debugger: -58 } as const;
/** A function that is being compiled. `placeCount` is how many entries its table of lines may come to have. */
export const DEFINITION = { block: 188, blocks: 204, code: 256, placeCount: 348, module: 412 } as const;
export const BLOCK = { shift: 3, lastVariable: 4 } as const;
export const CODE_BUFFER = { size: 4 } as const;
export const OP = {
  mark: 0,
  pushInt: 1,
  returnAsync: 47,
  throw: 48,
  getMethod: 62,
  catch: 107,
  callFinally: 108,
  await: 137,
} as const;
/** Each record begins with the size of an instruction. Those after `lastLong` lie past the compiler's own. */
export const OP_TABLE = { address: 27_968, bytes: 4, lastLong: 177, temporaries: 19 } as const;
/**
 * The instruction that marks.ts adds. `scope` is the index of the innermost variable of a block that is in sight, or
 * past all variables if there is none. The host is not told of a mark whose `epoch` is that in `PLACE.epoch`.
 */
export const MARK = { bytes: 8, kind: 1, scope: 2, epoch: 4 } as const;
export const MARK_KIND = { statement: 0, debugger: 1, loopEntry: 2, loopTurn: 3, silent: 4 } as const;
/** What the compiler does with marks. */
export const MARKS = { none: 0, dropped: 1, kept: 2 } as const;
/** In `PLACE.epoch`: lines have moved, so what the host knows of marks is out of date. */
export const NO_EPOCH = -1;
/** `index` is the variable's place in the enclosing code. `isInner` is a spare bit, which the bridge sets. */
export const CAPTURE = { bytes: 8, index: 2, name: 4, kindMask: 7, isLexical: 8, isConst: 16, isInner: 128 } as const;
/** Where a captured variable comes from. The last three are for a top level. */
export const CAPTURED = { local: 0, parameter: 1, passedOn: 2, global: 5, declared: 6, imported: 7 } as const;
/** A variable that closures share. It is detached once it no longer lives in a frame. */
export const VARIABLE = { bytes: 32, isDetached: 5, address: 16, value: 24 } as const;
/** A suspended one has its arguments, variables and stack side by side, from `values` up to `valuesEnd`. */
export const FRAME = {
  previous: 0,
  function: 8,
  values: 16,
  variables: 20,
  pc: 28,
  argumentCount: 32,
  mode: 36,
  valuesEnd: 40,
  /** The two halves of `this`, which each mark copies to padding. */
  receiver: 4,
  receiverTag: 44,
} as const;
/** Of a frame or of code. Each call sets its frame's anew, and QuickJS ignores the bits from `spareShift` up. */
export const MODE = { strict: 1, coroutine: 4, spareShift: 8 } as const;
/** The state of a generator or an async function. */
export const COROUTINE = { receiver: 16, isCompleted: 32, resolve: 40, frame: 56 } as const;
export const GENERATOR = { coroutine: 4 } as const;

export const MODULE = {
  name: 16,
  link: 20,
  /** Four lists, each a pointer and then a count. They end at `listsEnd`. */
  requests: 28,
  exports: 40,
  exportCount: 44,
  stars: 52,
  imports: 64,
  listsEnd: 76,
  namespace: 80,
  function: 88,
  hasAwait: 100,
  hasFunction: 102,
  status: 103,
  cycleRoot: 144,
  hasFailed: 176,
  exception: 184,
  meta: 192,
  unlinked: 0,
  linked: 2,
  waiting: 4,
  evaluated: 5,
} as const;
export const REQUEST = { bytes: 16, module: 4 } as const;
/** `index` is that of a capture of the top level, or of a request if it passes another module's export on. */
export const EXPORT = { bytes: 20, index: 0, variable: 4, isPassedOn: 8, wanted: 12, name: 16 } as const;
export const STAR = { bytes: 4, request: 0 } as const;
export const IMPORT = { bytes: 16, capture: 0, isNamespace: 4, wanted: 8, request: 12 } as const;
export const EVAL = { script: 0, module: 1, strict: 8, compileOnly: 32 } as const;

/** `importModule` is the table index of the code of the job that `import()` queues. */
export const JOB = { code: 12, count: 16, arguments: 24, importModule: 54 } as const;
/** The job that calls a handler of a promise has this many arguments. It passes an exception to the second. */
export const REACTION_JOB = { count: 5, reject: 32 } as const;
export const PROMISE = { state: 0, onFulfilled: 4, onRejected: 12, isHandled: 20, result: 24 } as const;
export const PROMISE_STATE = { pending: 0, rejected: 2 } as const;
export const REACTION = { resolve: 8, reject: 16, handler: 24 } as const;

/** The binary's own data ends here. It leaves 5 MB for the C stack next, which the bridge divides anew. */
const DATA_END = 90_208;
/** The C allocator's end of the heap, and where the binary first puts it. */
export const BREAK = { address: 86_864, initial: 5_333_088 } as const;

/** How many of a call's arguments are also laid out as floats. */
export const DECODED_ARGUMENTS = 16;
/** The bridge's fixed places. */
export const PLACE = {
  // These hold a value each. A thunk finds its first arguments in `resume` and `receiver`.
  undefined: DATA_END,
  false: DATA_END + 8,
  true: DATA_END + 16,
  exception: DATA_END + 24,
  resume: DATA_END + 32,
  receiver: DATA_END + 40,
  scratch: DATA_END + 48,
  /** What prelude.js gave. No script can reach it. */
  prelude: DATA_END + 56,

  context: DATA_END + 64,
  stackMark: DATA_END + 68,
  numberResult: DATA_END + 72,
  numbers: DATA_END + 80,
  /** Which calls the host is told of, as bits of `WATCH`. */
  watch: DATA_END + 208,
  /** The stretch of a top level's code whose line the host knows. */
  knownLine: DATA_END + 212,
  knownLineBytes: DATA_END + 216,
  /** The size of the memory as QuickJS knows it. The real one cannot shrink when a copy is loaded. */
  pages: DATA_END + 220,
  /** How often `crypto` has been asked, as a float. */
  draws: DATA_END + 224,
  /** One of `MARKS`. */
  marks: DATA_END + 232,
  epoch: DATA_END + 236,
  /** A cache of what has been called from that line: the code of a function, or a built-in itself. */
  knownCallees: DATA_END + 256,
  valueStack: DATA_END + 512,
  valueStackEnd: 0x20000,
  heap: 0x100000,
} as const;
/** Half of an address, under this mask, is its place in `PLACE.knownCallees`. */
export const KNOWN_CALLEES_MASK = 0xfc;
export const WATCH = { outdatedCalls: 1, allCalls: 2 } as const;
export const [INITIAL_PAGES, MOST_PAGES] = [32, 32_768];
/** C's `struct tm`. */
export const TM_BYTES = 44;
