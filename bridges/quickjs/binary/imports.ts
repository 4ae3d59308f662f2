// All that an instance of QuickJS can reach outside itself, under the binary's minified names.
import { TM_BYTES } from "./layout.js";

const NOT_SUPPORTED = 52;

export interface Services {
  readonly memory: WebAssembly.Memory;
  /** See `callHost` and `watchCall` in additions.ts. The import that the first borrows has two more parameters. */
  callNative(magic: number, count: number, argv: number, _a: 0, _b: 0): number;
  noteCall(callee: number, tag: number, count: number, argv: number): void;
  /** An exception has reached this frame. */
  noteException(frame: number, pc: number): void;
  /** This frame has come to a mark. See marks.ts. */
  noteMark(frame: number, mark: number): void;
  /** The main loop asks now and then. */
  mustStop(): boolean;
  passedStackMark(): void;
  /** The heap is to end here. False refuses. */
  grow(bytes: number): boolean;
  /** In seconds. */
  time(): number;
}

export function importsFor(services: Services): WebAssembly.Imports {
  const { memory } = services;
  const abort = (): never => {
    throw new WebAssembly.RuntimeError("QuickJS aborted");
  };
  const refuse = (): number => NOT_SUPPORTED;
  return {
    a: {
      a: memory,
      b: abort, // __assert_fail
      c: refuse, // fd_write
      d: refuse, // fd_close
      e: refuse, // environ_get
      f: refuse, // environ_sizes_get
      g: services.noteCall,
      h: services.noteMark,
      i: () => Number(services.mustStop()),
      j: refuse, // setitimer
      k: (bytes: number) => Number(services.grow(bytes >>> 0)),
      l: services.passedStackMark,
      m: (_seconds: bigint, tm: number) => void new Uint8Array(memory.buffer, tm, TM_BYTES).fill(0), // localtime, in UTC
      n: () => {}, // tzset: the zone is UTC
      o: refuse, // fd_seek
      p: () => Math.round(services.time() * 1000), // Date.now
      q: abort,
      r: abort, // exit
      s: services.callNative,
      t: services.noteException,
    },
  };
}
