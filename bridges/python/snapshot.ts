// Python starts once. Every script begins as a copy of the memory that this left, which is kept in
// the process and in the platform's cache.
import { compileRuntime } from "../../src/host/meter/compile.js";
import type { Platform } from "../../src/host/platform.js";
import { fingerprint, loadData, PYODIDE } from "./binary.js";
import { NOWHERE } from "./imports.js";
import * as layout from "./layout.js";
import { Objects } from "./objects.js";
import { NATIVE, Runtime } from "./runtime.js";
import sources from "./sandbox.files.js";

export interface Snapshot {
  readonly module: WebAssembly.Module;
  /** The standard library's zip. */
  readonly library: Uint8Array;
  readonly image: Uint8Array;
}

/** Raise this when `boot` or an import changes what they leave in memory. */
const BOOT_VERSION = 1;
/** The module through which the prelude and the bridge find each other. */
export const HOST_MODULE = "_trestle.host";
/** Built-in modules that reach raw memory or other processes, or that exist to test CPython. */
const LEFT_OUT = /^(_ctypes|_posixsubprocess|_remote_debugging|faulthandler|mmap|_test.*|_?xx.*)$/;
/**
 * How much of the C stack may be used before Python raises RecursionError. About as much of the
 * host's own stack goes with it (see stack-use.ts), and Node has 984 KB.
 */
const RECURSION_BYTES = 640 * 1024;

let snapshot: Promise<Snapshot> | undefined;

export function loadSnapshot(platform: Platform): Promise<Snapshot> {
  snapshot ??= readOrMake(platform).catch((error) => {
    snapshot = undefined;
    throw error;
  });
  return snapshot;
}

async function readOrMake(platform: Platform): Promise<Snapshot> {
  const compiling = compileRuntime(platform, PYODIDE);
  const reading = platform.runtimeFile("pyodide/python_stdlib.zip").then(async (library) => {
    const inputs = [BOOT_VERSION, PYODIDE.bytes, library.length, LEFT_OUT, RECURSION_BYTES];
    const name = `python-${fingerprint(JSON.stringify([inputs.join(), layout, NATIVE, sources]))}`;
    return { library, name, cached: await platform.cache.read(name) };
  });
  const [module, { library, name, cached }] = await Promise.all([compiling, reading]);
  if (cached) return { module, library, image: cached };
  const image = boot(module, library, await platform.runtimeFile(PYODIDE.specifier));
  await platform.cache.write(name, image);
  return { module, library, image };
}

function boot(module: WebAssembly.Module, library: Uint8Array, binary: Uint8Array): Uint8Array {
  const output: string[] = [];
  const runtime = new Runtime(module, library);
  runtime.assign({ ...NOWHERE, log: (_level, message) => output.push(message) });
  loadData(binary, runtime.heap.u8);
  runtime.checkLayout();
  try {
    startInterpreter(runtime);
    runPrelude(new Objects(runtime));
  } catch (cause) {
    throw new Error(`Python could not start.\n${output.join("\n")}`, { cause });
  }
  const bottom = layout.STACK_HIGH - RECURSION_BYTES;
  runtime.c.PyUnstable_ThreadState_SetStackProtection(runtime.c.PyThreadState_Get(), bottom, RECURSION_BYTES);
  return runtime.memory.startImage();
}

function startInterpreter(runtime: Runtime): void {
  const { c, heap } = runtime;
  runtime.heapEnd = layout.HEAP_START;
  c.__wasm_call_ctors();
  c.emscripten_stack_set_limits(layout.STACK_HIGH, layout.STACK_LOW);
  const trampoline = runtime.address("_PyRuntime") + heap.word(runtime.address("_PyEM_EMSCRIPTEN_TRAMPOLINE_OFFSET"));
  heap.setWord(trampoline, 0, runtime.native("trampoline"));
  for (const flag of ["Py_NoSiteFlag", "Py_DontWriteBytecodeFlag", "Py_FrozenFlag"] as const) {
    heap.setWord(runtime.address(flag), 0, 1);
  }
  // The list of built-in modules: a name and a function for each, then a null name.
  const list = heap.word(runtime.address("PyImport_Inittab"));
  const kept: number[] = [];
  for (let entry = list; heap.word(entry) !== 0; entry += 8) {
    if (!LEFT_OUT.test(heap.cString(heap.word(entry)))) kept.push(heap.word(entry), heap.word(entry, 1));
  }
  heap.setWords(list, [...kept, 0, 0]);
  c.Py_InitializeEx(0);
}

function runPrelude(objects: Objects): void {
  const { c, runtime } = objects;
  const host = c.PyImport_AddModuleRef(objects.allocateText(HOST_MODULE)[0]);
  const call = objects.methodDefinition("call", runtime.native("hostCall"));
  objects.setAttribute(host, "call", c.PyCFunction_NewEx(call, 0, 0));
  objects.setAttribute(host, "Opaque", newOpaqueType(objects));
  for (const [file, text] of Object.entries(sources)) objects.setAttribute(host, file, objects.newString(text));
  const [script] = objects.allocateText(sources["boot.py"] as string);
  if (c.PyRun_SimpleStringFlags(script, 0) !== 0) throw new Error("The prelude raised an error");
}

/** The base of all handles: room for an id, which Python code can neither read nor write. */
function newOpaqueType(objects: Objects): number {
  const { c, heap, runtime } = objects;
  const { setAttributeSlot, baseType, immutable, noInstances } = layout.TYPE_SPEC;
  const [name] = objects.allocateText("engine.Opaque");
  const [slots, spec] = [c.malloc(16), c.malloc(20)];
  heap.setWords(slots, [setAttributeSlot, runtime.native("setHandleAttribute"), 0, 0]);
  heap.setWords(spec, [name, layout.FLOAT.bytes, 0, baseType | immutable | noInstances, slots]);
  return objects.made(c.PyType_FromSpec(spec));
}
