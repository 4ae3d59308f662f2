// The engine's own spec, parsed once for the process.
import files from "../../api-spec.files.js";
import type { SpecSource } from "../spec/errors.js";
import { type Growth, noteGrowth } from "../spec/grown-structs.js";
import { readLock } from "../spec/lock.js";
import { type Named, ROOT_INTERFACE, type Spec } from "../spec/model.js";
import { parseSpec } from "../spec/parse.js";

/** Programs were written before `engine` had these, so each yields to anything of a user's that has its name. */
const LATER_NAMES: readonly string[] = ["animations", "fonts", "is_paused", "json", "pause", "resume", "tilemaps"];

const SOURCES = Object.entries(files).flatMap(([file, text]) =>
  file.endsWith(".idl") ? { file: `api-spec/${file}`, text } : [],
);

let parsed: Spec | undefined;

/** Compiled plugins still pass these as they were. */
const GROWN_STRUCTS: readonly Growth[] = [
  { struct: "BitmapOptions", fields: 10, functions: ["drawing.bitmap", "drawing.bitmaps"] },
  { struct: "TextOptions", fields: 3, functions: ["drawing.text"] },
  { struct: "SpawnOptions", fields: 8, functions: ["world.spawn"] },
];

export function engineSpec(): Spec {
  if (parsed) return parsed;
  const lock = files["slots.lock"] as string;
  parsed = parseSpec(SOURCES, { lock });
  noteGrowth(parsed, GROWN_STRUCTS, readLock({ file: "slots.lock", text: lock }));
  return parsed;
}

export function isEngineSpec(sources: readonly SpecSource[]): boolean {
  return sources.length === SOURCES.length && SOURCES.every(({ text }) => sources.some((each) => each.text === text));
}

export function laterMembers({ interfaces }: Spec): Named[] {
  const functions = interfaces.find(({ name }) => name === ROOT_INTERFACE)?.functions ?? [];
  return [...interfaces, ...functions].filter(({ name }) => LATER_NAMES.includes(name));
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
