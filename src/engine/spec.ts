// The engine's own spec, parsed once for the process.
import files from "../../api-spec.files.js";
import { ROOT_INTERFACE, type Spec } from "../spec/model.js";
import { parseSpec } from "../spec/parse.js";

/** Programs were written before these were built in, so each yields to anything of a user's that has its name. */
export const LATER_INTERFACES: readonly string[] = ["json"];

let parsed: Spec | undefined;

export function engineSpec(): Spec {
  parsed ??= parseSpec(
    Object.entries(files).flatMap(([file, text]) => (file.endsWith(".idl") ? { file: `api-spec/${file}`, text } : [])),
    { lock: files["slots.lock"] },
  );
  return parsed;
}

/** The part of it that has these interfaces, `engine` first, and their types. */
export function engineSpecWith(names: readonly string[]): Spec {
  const { interfaces, types } = engineSpec();
  const leftOut = new Set(interfaces.flatMap((iface) => (names.includes(iface.name) ? [] : iface.types)));
  const kept = interfaces.filter(({ name }) => names.includes(name));
  kept.sort((a, b) => Number(b.name === ROOT_INTERFACE) - Number(a.name === ROOT_INTERFACE));
  // A handle stays: one interface may take a handle that another declares.
  return { interfaces: kept, types: types.filter((type) => type.kind === "handle" || !leftOut.has(type)) };
}
