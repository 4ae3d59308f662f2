// What the host and every generator for native code must agree on. templates/trestle.h has the rest.
import type { Fn, HandleType, Interface, Spec, Type } from "../../spec/model.js";
import { allFunctions } from "../../spec/types.js";

/** What `get_interface` gives: the functions of an interface, or the members of a handle. */
export interface Table {
  readonly of: Interface | HandleType;
  readonly version: number;
  /** In the order of their slots, so that a table grows only at its end. */
  readonly functions: readonly Fn[];
}

export function tablesOf(spec: Spec): Table[] {
  const inOrder = (functions: readonly Fn[]): Fn[] =>
    functions.filter(({ inScript }) => !inScript).sort((a, b) => a.slot - b.slot);
  const handles = ownHandles(spec).map((of) => ({
    of,
    version: Math.max(1, ...of.members.map(({ since }) => since)),
    functions: inOrder(of.members),
  }));
  const interfaces = spec.interfaces.map((of) => ({ of, version: of.version, functions: inOrder(of.functions) }));
  return [...interfaces, ...handles].filter(({ functions }) => functions.length > 0);
}

export function ownHandles(spec: Spec): HandleType[] {
  return spec.types.filter((type): type is HandleType => type.kind === "handle" && !type.extern);
}

/** The flat call table. A slot that is retired, or was never used, is `undefined`. */
export function slotsOf(spec: Spec): (Fn | undefined)[] {
  const slots: (Fn | undefined)[] = [];
  for (const fn of allFunctions(spec)) if (!fn.inScript) slots[fn.slot] = fn;
  return Array.from(slots);
}

/** Whether its C form points at memory, so that someone must say for how long. */
export function holdsPointers(type: Type): boolean {
  if (type.kind === "struct") return type.fields.some((field) => holdsPointers(field.type));
  if (type.kind === "optional") return type.inner.kind !== "handle";
  if (type.kind === "array") return holdsPointers(type.element);
  return ["string", "bytes", "data", "list", "map"].includes(type.kind);
}

/**
 * One line of a table's layout: the function's role and name, and a hash of all that decides how it
 * is called. Plugins have these compiled in, so the way it is worked out can never change.
 */
export function layoutEntry(fn: Fn): string {
  let hash = 0x811c9dc5; // FNV-1a
  for (const character of signatureShape(fn)) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return `${fn.role} ${fn.name} ${(hash >>> 0).toString(16).padStart(8, "0")}`;
}

function signatureShape({ params, result }: Pick<Fn, "params" | "result">): string {
  return `(${params.map(({ type }) => shape(type)).join()})${result ? shape(result) : ""}`;
}

function shape(type: Type): string {
  switch (type.kind) {
    case "struct":
      return `{${type.fields.map((field) => shape(field.type)).join()}}`;
    case "list":
      return `[${shape(type.element)}]`;
    case "array":
      return `[${shape(type.element)};${type.length}]`;
    case "map":
      return `<${shape(type.element)}>`;
    case "optional":
      return `?${shape(type.inner)}`;
    case "callback":
      return type.lifetime + signatureShape(type);
    case "handle":
      return `*${type.name}`;
    default:
      return type.kind;
  }
}
