// Reads APIGen's own JSON: one file for each interface, with C++ functions and no types.
import type { CppDeclared, CppFunction, CppType } from "../header/cpp-model.js";
import { CPP_NUMBERS } from "../header/cpp-model.js";
import { isText } from "../header/lower-types.js";
import { stemOf } from "../names.js";
import type { JsonNode } from "./nodes.js";

/** `types` has those that other files declare. Any other becomes an opaque one, and is added to it. */
export function readApiGenJson(root: JsonNode, types: Map<string, CppDeclared>): CppFunction[] {
  const typeOf = (node: JsonNode, key: string): CppType => {
    const { at } = node.get(key);
    const name = node
      .get(key)
      .cppName()
      .replace(/^const /, "");
    const isConst = node.flag("const") || node.get(key).text() !== name;
    const type = { name, at, const: isConst, pointer: node.flag("pointer"), reference: node.flag("reference") };
    if (name === "void" || CPP_NUMBERS.has(name) || isText(type)) return type;
    if (!types.has(name) && (type.pointer || type.reference)) {
      types.set(name, { kind: "record", name: name.split("::").at(-1) as string, qualified: name, at });
    }
    const hint = "APIGen's JSON has no types: declare it in an .idl file, and pass that too.";
    const declared = types.get(name);
    return declared
      ? { ...type, declared }
      : { ...type, refusal: { at, message: `The type ${name} is not declared.`, hint } };
  };

  root.get("functions");
  return root
    .list("functions")
    .filter((fn) => !fn.flag("private"))
    .map((fn) => {
      const name = fn.get("name").cppName();
      const slot = fn.get("tableIndex").index();
      return {
        name,
        qualified: name,
        at: fn.get("name").at,
        interface: stemOf(root.at.source.file),
        slot,
        slotName: `${name}${slot}`,
        result: typeOf(fn, "returnType"),
        params: fn
          .list("params")
          .map((param) => ({ name: param.get("name").text(), at: param.at, type: typeOf(param, "type") })),
      };
    });
}
