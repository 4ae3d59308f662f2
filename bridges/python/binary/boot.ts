// Starts the interpreter and runs the prelude, to make the start image. Only a start with a cold cache loads this file.
// Raise `BOOT_VERSION` in image.ts when what it leaves in memory changes.
import { Objects } from "../objects.js";
import { HOST_MODULE } from "../prelude.js";
import { Runtime } from "../runtime.js";
import sources from "../sandbox.files.js";
import { NOWHERE } from "./imports.js";
import * as layout from "./layout.js";
import { loadData } from "./patch.js";

/** Built-in modules that reach raw memory or other processes, or that exist to test CPython. */
const LEFT_OUT = /^(_ctypes|_posixsubprocess|_remote_debugging|faulthandler|mmap|_test.*|_?xx.*)$/;
/**
 * How much of the C stack may be used before Python raises RecursionError. About as much of the
 * host's own stack goes with it (see stack-use.ts), and Node has 984 KB.
 */
const RECURSION_BYTES = 640 * 1024;

export function boot(module: WebAssembly.Module, library: Uint8Array, binary: Uint8Array): Uint8Array {
  const output: string[] = [];
  const runtime = new Runtime(module, library);
  runtime.assign({ ...NOWHERE, log: (_level, message) => output.push(message) });
  loadData(binary, runtime.heap.u8);
  checkLayout(runtime);
  try {
    startInterpreter(runtime);
    runPrelude(new Objects(runtime));
  } catch (cause) {
    throw new Error(`Python could not start.\n${output.join("\n")}`, { cause });
  }
  const bottom = layout.STACK_HIGH - RECURSION_BYTES;
  runtime.c.PyUnstable_ThreadState_SetStackProtection(runtime.c.PyThreadState_Get(), bottom, RECURSION_BYTES);
  return runtime.copier.startImage();
}

function checkLayout(runtime: Runtime): void {
  const offsets = runtime.address("_PyRuntime");
  const agrees = layout.DEBUG_OFFSETS.every(([index, word]) => runtime.heap.word(offsets, 2 * index) === 4 * word);
  if (agrees && runtime.address("__stack_low") === layout.STACK_LOW) return;
  throw new Error("Pyodide is not the release that Trestle pins. Remove any override and install again.");
}

function startInterpreter(runtime: Runtime): void {
  const { c, heap } = runtime;
  runtime.heapEnd = layout.HEAP_START;
  heap.setWord(layout.MEMORY_SIZE, 0, heap.u8.length);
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
  const host = c.PyImport_AddModuleRef(objects.strings.allocate(HOST_MODULE)[0]);
  const call = objects.methodDefinition("call", runtime.native("hostCall"));
  objects.setAttribute(host, "call", c.PyCFunction_NewEx(call, 0, 0));
  objects.setAttribute(host, "Opaque", newOpaqueType(objects));
  for (const [file, text] of Object.entries(sources)) objects.setAttribute(host, file, objects.strings.newString(text));
  const [script] = objects.strings.allocate(sources["boot.py"] as string);
  if (c.PyRun_SimpleStringFlags(script, 0) !== 0) throw new Error("The prelude raised an error");
}

/** The base of all handles: room for an id, which Python code can neither read nor write. */
function newOpaqueType(objects: Objects): number {
  const { c, heap, runtime } = objects;
  const { setAttributeSlot, baseType, immutable, noInstances } = layout.TYPE_SPEC;
  const [name] = objects.strings.allocate("engine.Opaque");
  const [slots, spec] = [c.malloc(16), c.malloc(20)];
  heap.setWords(slots, [setAttributeSlot, runtime.native("setHandleAttribute"), 0, 0]);
  heap.setWords(spec, [name, layout.FLOAT.bytes, 0, baseType | immutable | noInstances, slots]);
  return objects.made(c.PyType_FromSpec(spec));
}
