// Translations that outlast the process, so that a second start needs no compiler.
import type { Shelf } from "../../../src/host/platform.js";
import { fingerprint } from "../../../src/host/runtime/fingerprint.js";
import stamp from "./stamp.files.js";
import { type Files, isCurrent, type Translation } from "./translation.js";

const nameOf = (file: string, source: string): string =>
  `typescript-${fingerprint(`${stamp.compiler} ${file} ${source}`)}`;

export function readStored(shelf: Shelf, files: Files, file: string, source: string): Translation | undefined {
  const entry = shelf.get(nameOf(file, source));
  const stored: Translation | undefined = entry && JSON.parse(new TextDecoder().decode(entry));
  return stored?.source === source && isCurrent(files, stored) ? stored : undefined;
}

/** A fault is not kept, since it may come from the depth of the stack. */
export function store(shelf: Shelf, file: string, translation: Translation): void {
  if (!("code" in translation.result)) return;
  shelf.put(nameOf(file, translation.source), new TextEncoder().encode(JSON.stringify(translation)));
}
