// Two slots of C that step in only when an attribute is missing. A `__getattr__` on a module, or a
// `__setattr__` on a class, would slow down every use of the attributes that do exist.
import type { Value } from "../../src/host/values/values.js";
import { TYPE } from "./binary/layout.js";
import type { Objects } from "./objects.js";
import type { Prelude } from "./prelude.js";
import type { Tables } from "./tables.js";

export function hookAttributes(objects: Objects, prelude: Prelude, tables: Tables): void {
  const { c, heap, runtime } = objects;
  const attributeError = heap.word(runtime.address("PyExc_AttributeError"));
  const handOver = (handler: Value, object: Value, name: Value): Value => {
    if (!c.PyErr_ExceptionMatches(attributeError)) return 0;
    c.PyErr_Clear();
    return objects.call(handler, objects.hold(object), objects.hold(name));
  };

  // The interpreter has its quick path only for modules with the slot of `module` itself, so that is the one to replace.
  const moduleType = runtime.address("PyModule_Type");
  const getAttribute = runtime.functionAt(heap.word(moduleType, TYPE.getAttribute));
  runtime.setFunction(runtime.native("moduleAttribute"), 2, (module: Value, name: Value) => {
    const found = getAttribute(module, name);
    return found === 0 && tables.modules.has(module) ? handOver(prelude.exports.module_attribute, module, name) : found;
  });
  heap.setWord(moduleType, TYPE.getAttribute, runtime.native("moduleAttribute"));

  runtime.setFunction(runtime.native("setHandleAttribute"), 3, (handle: Value, name: Value, value: Value) => {
    if (c.PyObject_GenericSetAttr(handle, name, value) === 0) return 0;
    return handOver(prelude.exports.refuse_attribute, handle, name) === 0 ? -1 : 0;
  });
}
