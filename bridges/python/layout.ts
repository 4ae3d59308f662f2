// Where CPython 3.14 keeps things in wasm32 memory, and how the bridge divides that memory.
// runtime.ts checks these against the binary. A field is given in 32-bit words unless it says bytes.

export const OBJECT = { count: 0, type: 1, size: 2 } as const;
/** An object with a reference count from here up is never freed, and its count is left alone. */
export const IMMORTAL = 2 ** 30;
export const TYPE = { name: 3, getAttribute: 18, flags: 21, base: 32, create: 39 } as const;
export const IS = { int: 1 << 24, list: 1 << 25, tuple: 1 << 26, bytes: 1 << 27, str: 1 << 28, dict: 1 << 29 } as const;

/** The tag is the number of digits times 8, plus 0 for positive, 1 for zero and 2 for negative. */
export const INT = { tag: 2, digits: 3, signMask: 3, twoDigits: 16, digitBits: 30, digitsOfAFloat: 35 } as const;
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
export const BYTES = { dataBytes: 16 } as const;
export const LIST = { items: 3 } as const;
export const TUPLE = { items: 4 } as const;
export const ARRAY = { items: 3, descriptor: 5 } as const;

export const FUNCTION = { code: 6 } as const;
export const METHOD = { function: 2, self: 3 } as const;
export const CODE = { flags: 6, argumentCount: 7, file: 20, name: 21, takesRest: 4 } as const;
export const THREAD = { frame: 13 } as const;
export const FRAME = { code: 0, previous: 1, tagMask: 3 } as const;

export const METHOD_DEF = { bytes: 16, fastWithKeywords: 0x82 } as const;
export const TYPE_SPEC = { setAttributeSlot: 69, baseType: 1 << 10, immutable: 1 << 8, noInstances: 1 << 7 } as const;
export const MALLOC_INFO = { bytesInUse: 7 } as const;

/** Pairs of an index into CPython's own table of offsets for debuggers, and the word expected there. */
export const DEBUG_OFFSETS: readonly (readonly [number, number])[] = [
  [26, THREAD.frame],
  [32, FRAME.previous],
  [33, FRAME.code],
  [40, CODE.file],
  [41, CODE.name],
  [45, CODE.argumentCount],
  [51, OBJECT.type],
  [53, TYPE.name],
  [55, TYPE.flags],
  [57, TUPLE.items],
  [60, LIST.items],
  [72, INT.tag],
  [73, INT.digits],
  [76, BYTES.dataBytes / 4],
  [78, STR.state],
  [79, STR.length],
  [80, STR.asciiBytes / 4],
];

// Pyodide's linker leaves 10 MB for the C stack. The host's own stack ends long before that, so
// the bridge keeps one megabyte, takes a little for itself, and starts the heap after it.
export const STACK_LOW = 4_053_264;
export const STACK_HIGH = STACK_LOW + 2 ** 20;
/** A few words for C functions to write their results into. */
export const SCRATCH = STACK_HIGH;
/** The state of the script's own source of `os.urandom`. */
export const ENTROPY = SCRATCH + 64;
/** One byte for each entry of the function table: see trampoline.ts. */
export const ARITIES = ENTROPY + 16;
export const TEXT_BUFFER = ARITIES + 16_384;
export const TEXT_BUFFER_BYTES = 16_384;
/** The arguments of the callback that is about to be called. */
export const ARGUMENTS = TEXT_BUFFER + TEXT_BUFFER_BYTES;
export const MAX_ARGUMENTS = 1024;
export const HEAP_START = ARGUMENTS + 4 * MAX_ARGUMENTS;
