// Where CPython 3.14 keeps things in wasm32 memory, and how the bridge divides that memory.
// boot.ts checks these against the binary. A field is given in 32-bit words unless it says bytes.

export const OBJECT = { count: 0, type: 1, size: 2 } as const;
/** An object with a reference count from here up is never freed, and its count is left alone. */
export const IMMORTAL = 2 ** 30;
export const TYPE = {
  name: 3,
  bytes: 4,
  getAttribute: 18,
  flags: 21,
  compare: 25,
  weakList: 26,
  base: 32,
  create: 39,
} as const;
export const IS = {
  inlineValues: 1 << 2,
  collected: 1 << 14,
  int: 1 << 24,
  list: 1 << 25,
  tuple: 1 << 26,
  bytes: 1 << 27,
  str: 1 << 28,
  dict: 1 << 29,
  type: 1 << 31,
} as const;

/** The tag is the number of digits times 8, plus 0 for positive, 1 for zero and 2 for negative. */
export const INT = {
  tag: 2,
  digits: 3,
  signMask: 3,
  immortalFlag: 4,
  twoDigits: 16,
  digitBits: 30,
  digitsOfAFloat: 35,
  countShift: 3,
} as const;
export const SMALL_INT = { least: -5, greatest: 256, bytes: 16 } as const;
/** In 64-bit words. A handle keeps its id where a float keeps its value. */
export const FLOAT = { value: 1, bytes: 16 } as const;
export const STR = {
  length: 2,
  state: 4,
  compactAscii: 0x60,
  asciiBytes: 20,
  wideBytes: 28,
  kindShift: 2,
  kindMask: 7,
} as const;
/** In words from the object's start: the one slot that the prelude gives a Subscription. */
export const SUBSCRIBED_FUNCTION = FLOAT.bytes / 4;
export const BYTES = { dataBytes: 16 } as const;
export const LIST = { items: 3 } as const;
export const TUPLE = { hash: 3, items: 4 } as const;
/** A small set has its table inside itself. */
export const SET = { fill: 2, table: 5, hash: 6, smallTable: 8, end: 24 } as const;
/** An instance keeps its attributes behind itself. A `__dict__`, once asked for, is a view of them. */
export const INSTANCE = { dict: -3 } as const;
export const DICT = { values: 7 } as const;
export const ARRAY = { items: 3, descriptor: 5 } as const;

export const FUNCTION = { code: 6 } as const;
export const METHOD = { function: 2, self: 3 } as const;
export const CODE = {
  flags: 6,
  argumentCount: 7,
  firstLine: 11,
  variableCount: 12,
  file: 20,
  name: 21,
  lines: 23,
  firstTraceable: 30,
  instructionsBytes: 128,
  takesRest: 4,
} as const;
/** The Mersenne Twister's index and words. */
export const RANDOM = { startBytes: 8, bytes: 4 * 625 } as const;
export const CELL = { value: 2 } as const;
export const BUILT_IN = { self: 3 } as const;
export const MAPPING_PROXY = { mapping: 2 } as const;
/** An `itertools.count` that has `large` counts with that, and not with `small`. */
export const COUNT = { small: 2, large: 3 } as const;
/** The references to one object are a list, which begins `TYPE.weakList` bytes from the object's start. */
export const WEAK_REFERENCE = { object: 2, hash: 4, previous: 5, next: 6 } as const;
export const MEMBER_DESCRIPTOR = { owner: 2, definition: 5 } as const;
export const MEMBER_DEF = { type: 1, offset: 2, objectTypes: [6, 16] } as const;
/** The collector keeps its objects in rings, linked by two words before each. The low bits are flags. */
export const GC_LINK = { next: 0, previous: 1, bytes: 8, flagMask: 3, finalized: 1 } as const;
/** The rings of the three generations, and of what `gc.freeze` has set aside, in the collector's state. */
export const GC_STATE = { enabled: 2, youngCount: 7, generations: [4, 8, 12], frozen: 16 } as const;
export const INTERPRETER = { gc: 935 } as const;
export const THREAD = { interpreter: 2, callsLeft: 8, tracing: 11, frame: 13, exception: 18 } as const;
export const FRAME = {
  code: 0,
  previous: 1,
  instruction: 7,
  stackTop: 8,
  ownerByte: 38,
  variables: 10,
  tagMask: 3,
} as const;
/** A generator or coroutine has its frame inside itself, just after its state. */
export const GENERATOR = { owner: 1, stateByte: -1, suspended: [254, 255] as readonly number[] } as const;
export const FRAME_OBJECT = { frame: 3 } as const;
export const EXCEPTION = { traceback: 5 } as const;
export const TRACEBACK = { next: 2, frame: 3 } as const;

export const INSTRUCTION_BYTES = 2;
/** `jumpsBack` are JUMP_BACKWARD and its other forms. With the argument `jumpToItself`, it is a whole loop. */
export const OPCODE = {
  jumpsBack: [75, 175, 176, 253] as readonly number[],
  jumpToItself: 2,
  jumpBackInAwait: 76,
  raise: 104,
} as const;
/** What events.ts sends in place of an instruction's address. */
export const SIGNAL = { exception: 0, codeChanged: 1 } as const;

export const METHOD_DEF = { bytes: 16, fastWithKeywords: 0x82 } as const;
export const TYPE_SPEC = { setAttributeSlot: 69, baseType: 1 << 10, immutable: 1 << 8, noInstances: 1 << 7 } as const;
export const MALLOC_INFO = { bytesInUse: 7 } as const;

/** Pairs of an index into CPython's own table of offsets for debuggers, and the word expected there. */
export const DEBUG_OFFSETS: readonly (readonly [number, number])[] = [
  [11, INTERPRETER.gc],
  [25, THREAD.interpreter],
  [26, THREAD.frame],
  [32, FRAME.previous],
  [33, FRAME.code],
  [34, FRAME.instruction],
  [35, FRAME.variables],
  [36, FRAME.ownerByte / 4],
  [37, FRAME.stackTop],
  [40, CODE.file],
  [41, CODE.name],
  [43, CODE.lines],
  [44, CODE.firstLine],
  [45, CODE.argumentCount],
  [48, CODE.instructionsBytes / 4],
  [51, OBJECT.type],
  [53, TYPE.name],
  [55, TYPE.flags],
  [57, TUPLE.items],
  [60, LIST.items],
  [64, SET.table],
  [68, DICT.values],
  [72, INT.tag],
  [73, INT.digits],
  [76, BYTES.dataBytes / 4],
  [78, STR.state],
  [79, STR.length],
  [80, STR.asciiBytes / 4],
];

/** The host's functions that the start image points to, by their place after the binary's own in the table. */
export const NATIVE = {
  trampoline: 0,
  hostCall: 1,
  moduleAttribute: 2,
  setHandleAttribute: 3,
  collect: 4,
  interrupt: 5,
} as const;

// Pyodide's linker leaves 10 MB for the C stack. The host's own stack ends long before that, so
// the bridge keeps one megabyte, takes a little for itself, and starts the heap after it.
export const STACK_LOW = 4_053_264;
export const STACK_HIGH = STACK_LOW + 2 ** 20;
/**
 * The far end of the stack, which Python's own bound on recursion never reaches and no copy holds. For events.ts it has
 * the addresses of quiet instructions, each at the place that its low bits give.
 */
export const QUIET = { start: STACK_LOW, bytes: 2 ** 18 } as const;
/** A few words for C functions to write their results into. */
export const SCRATCH = STACK_HIGH;
/** The state of the script's own source of `os.urandom`. */
export const ENTROPY = SCRATCH + 64;
/** How much memory the allocator takes itself to have: see patch.ts. */
export const MEMORY_SIZE = ENTROPY + 4;
/** One byte for each entry of the function table: see trampoline.ts. */
export const ARITIES = ENTROPY + 16;
export const TEXT_BUFFER = ARITIES + 16_384;
export const TEXT_BUFFER_BYTES = 16_384;
/** The arguments of the callback that is about to be called. */
export const ARGUMENTS = TEXT_BUFFER + TEXT_BUFFER_BYTES;
export const MAX_ARGUMENTS = 1024;
export const HEAP_START = ARGUMENTS + 4 * MAX_ARGUMENTS;
