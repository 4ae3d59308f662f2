// The hidden half of a C# API: the C form of each struct and slot, and the functions that C calls back.
import type { CallbackType, Fn, HandleType, Param, StructType } from "../../spec/model.js";
import { callbackOf } from "../../spec/types.js";
import type { Lines } from "../code.js";
import { indent, spaced } from "../code.js";
import { slotsOf } from "../native/abi.js";
import { type CSharpTypes, usesMemory } from "./types.js";

const CDECL = "[UnmanagedFunctionPointer(CallingConvention.Cdecl)]";

export function block(head: Lines, body: Lines, end = "}"): Lines {
  return [head, "{", indent(body, "    "), end];
}

export function nativeClass(types: CSharpTypes): Lines {
  const { names } = types;
  const slots = slotsOf(names.spec);
  return block(
    "internal static class Native",
    spaced([
      `public static readonly AbiTable Table = new AbiTable("${names.tableName}", ${slots.length});`,
      slots.map((fn) => fn && `${CDECL} public delegate int Slot_${fn.slot}(${slotParams(types, fn)});`),
      ...names.types.map((type) => type.kind === "struct" && struct(types, type)),
      ...[...types.callbacks].map(([type, name]) => trampoline(types, type, name)),
      ...names.types.map((type) => type.kind === "handle" && factory(types, type)),
      // Last, as the parts above ask for them. An array that is marshalled could not be pinned.
      ...[...types.arrays.values()].map(({ name, item, length }) =>
        block(
          ["[StructLayout(LayoutKind.Sequential)]", `public struct ${name}`],
          `public ${item} ${Array.from({ length }, (_, index) => `Item${index}`).join(", ")};`,
        ),
      ),
    ]),
  );
}

/** Makes the object of the most derived class, so that `is` and `as` tell the truth. */
function factory(types: CSharpTypes, type: HandleType): Lines {
  const name = types.managed(type);
  const tests = types
    .extensionsOf(type)
    .map((each) => `if (Abi.IsA(pointer, "${each.name}")) return ${types.fromC(each, "pointer")};`);
  return (
    tests.length > 0 &&
    block(`public static ${name} New_${name}(IntPtr pointer)`, [tests, `return new ${name}(pointer);`])
  );
}

function signature(types: CSharpTypes, first: string[], { params, result }: Pick<Fn, "params" | "result">): string {
  const declare = ({ type }: Param, index: number): string =>
    callbackOf(type) ? `IntPtr a${index}, IntPtr user${index}, IntPtr release${index}` : `${types.inC(type)} a${index}`;
  return [...first, ...params.map(declare), ...(result ? [`ref ${types.inC(result)} result`] : [])].join(", ");
}

function slotParams(types: CSharpTypes, fn: Fn): string {
  return signature(types, fn.self ? ["IntPtr self"] : [], fn);
}

function struct(types: CSharpTypes, type: StructType): Lines {
  const name = types.managed(type);
  const each = (write: (member: string, field: Param) => string) =>
    type.fields.map((field) => write(types.memberName(field), field));
  return spaced([
    block(
      ["[StructLayout(LayoutKind.Sequential)]", `public struct ${name}_C`],
      each((member, field) => `public ${types.inC(field.type)} ${member};`),
    ),
    block(`public static ${name}_C ToC(${name} value, AbiMemory _memory)`, [
      "Abi.Required(value);",
      block(
        `return new ${name}_C`,
        each((member, field) => `${member} = ${types.toC(field.type, `value.${member}`)},`),
        "};",
      ),
    ]),
    block(
      `public static ${name} FromC(${name}_C value)`,
      block(
        `return new ${name}`,
        each((member, field) => `${member} = ${types.fromC(field.type, `value.${member}`)},`),
        "};",
      ),
    ),
  ]);
}

/** One static function serves every callback of a type, so none is collected while C runs it. */
function trampoline(types: CSharpTypes, type: CallbackType, name: string): Lines {
  const { params, result } = type;
  const declared = signature(types, ["IntPtr user"], type);
  const call = `((${name})callback.Target)(${params.map((param, index) => types.fromC(param.type, `a${index}`)).join(", ")})`;
  const pins = result && usesMemory(result);
  const run = result
    ? [
        `var value = ${call};`,
        pins && "var _memory = callback.ResultMemory();",
        `result = ${types.toC(result, "value")};`,
      ]
    : `${call};`;
  return [
    `${CDECL} delegate int ${name}_C(${declared});`,
    block(
      `static readonly ${name}_C ${name}_Function = (${declared}) =>`,
      [
        block("try", ["var callback = AbiCallback.Of(user);", run, "return Abi.Ok;"]),
        "catch (System.Exception error) { return Abi.Fail(error); }",
      ],
      "};",
    ),
    `public static readonly IntPtr ${name}_Pointer = Marshal.GetFunctionPointerForDelegate(${name}_Function);`,
  ];
}
