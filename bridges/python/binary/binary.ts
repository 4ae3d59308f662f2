// Pyodide's build of CPython: what it exports, and how it is compiled.

import type { RuntimeBinary } from "../../../src/host/meter/compile.js";
import { fingerprint } from "../../../src/host/runtime/fingerprint.js";
import { MEMORY_SIZE } from "./layout.js";

/** The C functions that the bridge calls. */
const FUNCTIONS = [
  "__wasm_call_ctors",
  "emscripten_get_sbrk_ptr",
  "emscripten_stack_set_limits",
  "free",
  "mallinfo",
  "malloc",
  "_Py_Dealloc",
  "Py_AddPendingCall",
  "Py_InitializeEx",
  "PyBytes_FromObject",
  "PyBytes_FromStringAndSize",
  "PyCallable_Check",
  "PyCFunction_NewEx",
  "PyDescr_NewMethod",
  "PyDict_New",
  "PyDict_Next",
  "PyDict_SetItem",
  "PyErr_Clear",
  "PyErr_ExceptionMatches",
  "PyErr_GetRaisedException",
  "PyErr_SetObject",
  "PyFloat_FromDouble",
  "PyGC_Collect",
  "PyImport_AddModuleRef",
  "PyList_New",
  "PyLong_FromDouble",
  "PyLong_FromLong",
  "PyLong_FromLongLong",
  "PyLong_FromUnsignedLongLong",
  "PyObject_GenericSetAttr",
  "PyObject_GetAttr",
  "PyObject_SetAttr",
  "PyObject_Vectorcall",
  "PyRun_SimpleStringFlags",
  "PySequence_List",
  "PyThreadState_Get",
  "PyType_FromSpec",
  "PyType_GenericAlloc",
  "PyType_IsSubtype",
  "PyUnicode_AsUTF8AndSize",
  "PyUnicode_DecodeUTF8",
  "PyUnicode_InternInPlace",
  "PyUnicode_New",
  "PyUnstable_InterpreterFrame_GetLine",
  "PyUnstable_ThreadState_SetStackProtection",
] as const;

/** The C variables whose addresses it needs. */
const VARIABLES = [
  "__stack_low",
  "_Py_FalseStruct",
  "_Py_NoneStruct",
  "_Py_TrueStruct",
  "_PyEM_EMSCRIPTEN_TRAMPOLINE_OFFSET",
  "_PyRuntime",
  "Py_DontWriteBytecodeFlag",
  "Py_FrozenFlag",
  "Py_NoSiteFlag",
  "PyBool_Type",
  "PyByteArray_Type",
  "PyCFunction_Type",
  "PyDict_Type",
  "PyDictProxy_Type",
  "PyCode_Type",
  "PyCoro_Type",
  "PyGen_Type",
  "PyAsyncGen_Type",
  "PyExc_AttributeError",
  "PyExc_TypeError",
  "PyExc_ValueError",
  "PyFloat_Type",
  "PyFrozenSet_Type",
  "PyFunction_Type",
  "PyImport_Inittab",
  "PyList_Type",
  "PyLong_Type",
  "PyMemberDescr_Type",
  "PyMemoryView_Type",
  "PyMethod_Type",
  "PyModule_Type",
  "PyRange_Type",
  "PySet_Type",
  "PyTuple_Type",
  "PyUnicode_Type",
  "_PyWeakref_RefType",
] as const;

export type CApi = Record<(typeof FUNCTIONS)[number], (...args: (number | bigint)[]) => number>;
export type Variable = (typeof VARIABLES)[number];

const EXPORTS = ["memory", "__indirect_function_table", "__stack_pointer", ...FUNCTIONS, ...VARIABLES];

const PATCH_VERSION = 2;

const binaryFor = (isWatched: boolean): RuntimeBinary => ({
  specifier: "pyodide/pyodide.asm.wasm",
  bytes: 9_597_892,
  variant: isWatched ? "events" : undefined,
  patch: {
    version: fingerprint([PATCH_VERSION, MEMORY_SIZE, EXPORTS].join()),
    apply: async (binary) => (await import("./patch.js")).patch(binary, EXPORTS, isWatched),
  },
});

/** The second is for a debugger or coverage: see events.ts. */
export const [PYODIDE, WATCHED_PYODIDE] = [binaryFor(false), binaryFor(true)];
