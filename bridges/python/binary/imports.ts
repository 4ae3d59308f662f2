// All that Python can reach outside its memory. Every import that is not written here refuses:
// a system call with an error number, and anything else by ending the script.
import type { ScriptLink } from "../../../src/host/bridge.js";
import { DEFAULT_LIMITS, MEGABYTE } from "../../../src/host/limits.js";
import { allowOnly, calendarImports, type Imports } from "../../../src/host/runtime/imports.js";
import { MAX_MEMORY, PAGE_BYTES } from "../../../src/host/runtime/views.js";
import type { Heap } from "../heap.js";
import { ERRNO, type FileSource, fileImports, type OpenFiles } from "./files.js";
import { ENTROPY, MEMORY_SIZE } from "./layout.js";

/** What an instance needs of its script. */
export type Surroundings = FileSource & Pick<ScriptLink, "time" | "limits" | "fuel" | "claimMemory" | "tick">;

/** For an instance that has no script. */
export const NOWHERE: Surroundings = {
  time: 0,
  limits: DEFAULT_LIMITS,
  fuel: undefined,
  tick: () => true,
  claimMemory: () => undefined,
  fileKind: () => undefined,
  readBytes: () => undefined,
  log: () => undefined,
};

export interface Outside {
  /** It changes when the instance is used again. */
  script: Surroundings;
  readonly openFiles: OpenFiles;
  /** Charges the script for work that the meter cannot see. */
  burn(): void;
  /** Only under a debugger, or for coverage. See events.ts. */
  onSignal?: ((pc: number, frame: number, stackTop: number) => void) | undefined;
}

const GROWTH = 1.25;
/** Read while Python starts. Scripts see an empty environment. */
const ENVIRONMENT = ["PYTHONHOME=/", "PYTHONHASHSEED=0", "PYTHONUTF8=1"].map((entry) => `${entry}\0`);

export function createImports(heap: Heap, library: Uint8Array, outside: Outside): WebAssembly.Imports {
  const files: Imports = fileImports(heap, library, outside);
  const allowed: Imports = { ...memoryImports(heap, outside), ...clockImports(heap, outside), ...startImports(heap) };
  for (const [name, call] of Object.entries(files)) {
    allowed[name] = (...args) => {
      outside.burn();
      return call(...args);
    };
  }
  allowed._dlsym_js = (pc: number, frame: number, stackTop: number) => outside.onSignal?.(pc, frame, stackTop);
  const noAddress = new WebAssembly.Global({ value: "i32", mutable: true }, 0);
  return { ...allowOnly("Python", allowed, refusal), "GOT.func": new Proxy({}, { get: () => noAddress }) };
}

function refusal(name: string): (() => unknown) | undefined {
  if (/^(__syscall_|_emscripten_system|_mmap_js|_setitimer_js|getaddrinfo|getnameinfo)/.test(name)) {
    return () => -ERRNO.noSystemCall;
  }
  if (name.startsWith("fd_")) return () => ERRNO.noSystemCall;
  // Pyodide asks these whether JavaScript wants to serve a socket call.
  return /^(_maybe_|_try_|getprotobyname|_emscripten_lookup_name)/.test(name) ? () => null : undefined;
}

function memoryImports(heap: Heap, outside: Outside): Imports {
  return {
    emscripten_get_heap_max: () => MAX_MEMORY,
    emscripten_resize_heap(signedBytes: number): number {
      const needed = Math.ceil((signedBytes >>> 0) / PAGE_BYTES) * PAGE_BYTES;
      const { script } = outside;
      script.claimMemory(needed);
      const size = heap.growTo(needed, Math.min(heap.word(MEMORY_SIZE) * GROWTH, script.limits.memoryMb * MEGABYTE));
      if (size > 0) heap.setWord(MEMORY_SIZE, 0, size);
      return Number(size > 0);
    },
  };
}

/** Every clock is game time, in UTC, and entropy is a sequence that follows the seed. */
function clockImports(heap: Heap, outside: Outside): Imports {
  const giveLong = (out: number, value: number): number => {
    heap.setLong(out, value);
    return 0;
  };
  return {
    clock_time_get: (_clock: number, _precision: bigint, out: number) =>
      giveLong(out, Math.round(outside.script.time * 1e9)),
    clock_res_get: (_clock: number, out: number) => giveLong(out, 1),
    emscripten_get_now: () => outside.script.time * 1000,
    emscripten_date_now: () => outside.script.time * 1000,
    ...calendarImports(heap),
    _tzset_js(_offset: number, _daylight: number, name: number, summerName: number): void {
      for (const out of [name, summerName]) heap.setText(out, 4, "UTC\0");
    },
    random_get(out: number, length: number): number {
      let state = heap.word(ENTROPY);
      for (let at = out; at < Math.min(out + length, heap.u8.length); at++) {
        state = (state + 0x9e3779b9) | 0;
        const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
        heap.u8[at] = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 24;
      }
      heap.setWord(ENTROPY, 0, state);
      outside.burn();
      return 0;
    },
  };
}

/** What the C library and CPython ask while they start. */
function startImports(heap: Heap): Imports {
  return {
    environ_sizes_get(count: number, bytes: number): number {
      heap.setWord(count, 0, ENVIRONMENT.length);
      heap.setWord(bytes, 0, ENVIRONMENT.join("").length);
      return 0;
    },
    environ_get(pointers: number, buffer: number): number {
      let at = buffer;
      for (const [index, entry] of ENVIRONMENT.entries()) {
        heap.setWord(pointers, index, at);
        at += heap.setText(at, entry.length, entry);
      }
      return 0;
    },
    __hiwire_deduplicate_new: () => null,
    __syscall_getuid32_js: () => 0,
    _emscripten_get_progname: () => undefined,
    _Py_emscripten_runtime: () => 0,
  };
}
