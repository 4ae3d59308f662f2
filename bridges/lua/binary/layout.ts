// How Lua 5.4.5 lays out its structures in the pinned binary: byte offsets, named as in its C source.
// runtime.ts checks the binary against this at start-up.

export const VERSION = 504;
export const POINTER = 4;

/** A TValue is eight bytes of payload and then its tag. A stack slot is one TValue. */
export const SLOT = 16;
export const TAG = 8;
/** Where an integer has its upper half. */
export const HIGH_WORD = 4;
/** The bits of a tag that give the basic type. There are several tags for nil. */
export const TYPE_BITS = 15;
/** Set in the tag of a value that the collector owns, and clear in that object's own header. */
export const COLLECTABLE = 64;

export const NIL = 0;
export const FALSE = 1;
export const TRUE = 17;
export const LIGHT_USERDATA = 2;
export const INTEGER = 3;
export const FLOAT = 19;
export const SHORT_STRING = 68;
export const LONG_STRING = 84;
export const TABLE = 69;
export const LUA_FUNCTION = 70;
export const LIGHT_C_FUNCTION = 22;
export const C_FUNCTION = 102;
export const USERDATA = 71;
export const THREAD = 72;
export const UPVALUE = 73;
export const PROTO = 74;

export const TYPE_NAMES = "nil boolean userdata number string table function userdata thread".split(" ");

export const Status = { ok: 0, yielded: 1 } as const;
export const Hook = { call: 1, count: 8 } as const;

export const Header = { next: 0, tag: 4, marked: 5, whiteBits: 24, blackBit: 32 } as const;
export const Text = { shortLength: 7, hash: 8, longLength: 12, contents: 16 } as const;
export const Userdata = { length: 8, metatable: 12, contents: 16 } as const;

/** The userdata that is the upvalue of `math.random`. */
export const RANDOM_STATE_BYTES = 32;

export const Table = {
  size: 32,
  flags: 6,
  log2Nodes: 7,
  arrayLimit: 8,
  array: 12,
  nodes: 16,
  metatable: 24,
  grayLink: 28,
  /** In `flags`: `arrayLimit` is a hint, and the array's size is the next power of two. */
  limitIsHintBit: 128,
  /** In `flags`: Lua neither reads nor clears this bit, so it is ours. It marks a list. */
  listBit: 64,
} as const;

/** A node begins with its value, as a TValue. */
export const Node = { size: 24, keyTag: 9, key: 16 } as const;

export const Thread = {
  /** The "extra space" in front of each lua_State. A new thread starts with zero there. */
  extra: -4,
  size: 116,
  status: 6,
  top: 12,
  global: 16,
  call: 20,
  stack: 28,
  openUpvalues: 32,
  baseCall: 52,
  errorHandler: 92,
  /** The upper half of nCcalls: how many C functions are running that a yield cannot cross. */
  unyieldableCalls: 98,
} as const;

export const Call = {
  function: 0,
  top: 4,
  previous: 8,
  next: 12,
  savedPc: 16,
  extraArguments: 24,
  status: 34,
  /** In `status`: it has taken the place of its caller, and it is calling a `__gc`. */
  tailBit: 32,
  finalizerBit: 128,
} as const;

export const Global = {
  allocator: 0,
  totalBytes: 8,
  debt: 12,
  nil: 56,
  currentWhite: 76,
  quarterPause: 84,
  /** The heads of allgc, finobj and tobefnz. Every object is in one of these lists. */
  objectLists: [88, 96, 120],
  grayAgain: 104,
  mainThread: 164,
} as const;

export const Closure = { upvalueCount: 6, grayLink: 8, proto: 12, upvalues: 16 } as const;
export const Upvalue = { size: 32, value: 8, closedValue: 16, next: 16 } as const;

export const Proto = {
  isVararg: 7,
  upvalueCount: 12,
  codeSize: 20,
  childCount: 28,
  localCount: 32,
  lineMarkCount: 36,
  lineDefined: 40,
  lastLine: 44,
  constants: 48,
  code: 52,
  children: 56,
  upvalues: 60,
  lineDeltas: 64,
  lineMarks: 68,
  locals: 72,
  source: 76,
  grayLink: 80,
} as const;

/** Upvaldesc. Only the compiler reads `kind`, whose values stay below four. */
export const Capture = { size: 8, name: 0, inStack: 4, index: 5, kind: 6 } as const;
export const Local = { size: 12, name: 0, startPc: 4, endPc: 8 } as const;
/** `inDeltas` stands in the list of steps for an instruction that has a mark. */
export const LineMark = { size: 8, pc: 0, line: 4, inDeltas: 128 } as const;
export const Instruction = {
  size: 4,
  opcodeBits: 127,
  aShift: 7,
  bShift: 16,
  cShift: 24,
  bxShift: 15,
  jumpShift: 7,
  jumpBias: 2 ** 24 - 1,
} as const;
export const Opcode = {
  getTabUp: 11,
  setTabUp: 15,
  jump: 56,
  firstTest: 57,
  lastTest: 67,
  call: 68,
  tailCall: 69,
  return: 70,
  lastReturn: 72,
  forLoop: 73,
  forPrep: 74,
  tForPrep: 75,
  tForCall: 76,
  tForLoop: 77,
  closure: 79,
  varargPrep: 81,
} as const;

/** What events.ts sends in place of an instruction's address. */
export const Signal = { error: 0, newCode: 1 } as const;

/** lua_Debug. */
export const Debug = { size: 108, name: 4, call: 104 } as const;

/**
 * The C library's own memory: static data, then the C stack, then the heap up to `heapEnd`. It leaves the first
 * kilobyte unused, so the patches keep words there: the steps left, the memory's size, and the last object's serial number.
 */
export const Memory = {
  steps: 1008,
  pages: 1012,
  serial: 1016,
  heapEnd: 31_452,
  dataEnd: 35_136,
  /**
   * The far end of the C stack, which Lua's own bound on recursion never reaches and no copy holds. For events.ts it
   * has the addresses of quiet instructions, each at the place that its low bits give.
   */
  quiet: 35_136,
  quietBytes: 2 ** 18,
  stackBase: 1_083_712,
} as const;
export const INITIAL_PAGES = 32;
