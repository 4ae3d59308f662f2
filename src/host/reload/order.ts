// Callbacks of the top level fire in the order in which it is written, also after an edit adds or moves one.
import { type Registration, resequence } from "../callback.js";
import { callbacksOf, withInner } from "./call-log.js";
import type { Program } from "./program.js";

/** `firstNew` is the sequence number from which a callback was registered by this reload. */
export function followWrittenOrder(program: Program, file: string, firstNew: number, isScript: boolean): void {
  const calls = program.outline(file).statements.flatMap((code) => program.stepOf({ file, code })?.calls ?? []);
  const written = withInner(calls)
    .flatMap(callbacksOf)
    .filter(({ callback }) => callback.active);
  // The old ones share out the places that they have, between which those of other files may lie.
  const places = written.flatMap(({ sequence }) => (sequence < firstNew ? sequence : [])).sort((a, b) => a - b);
  const sequences = new Map<Registration, number>();
  let [taken, last]: [number, number | undefined] = [0, undefined];
  for (const registration of written) {
    const next = places[taken];
    if (registration.sequence < firstNew) last = places[taken++] as number;
    else if (next !== undefined) last = (Math.max(last ?? 0, Math.ceil(next) - 1) + next) / 2;
    else if (last !== undefined && !isScript) last = (last + Math.floor(last) + 1) / 2;
    else continue;
    if (last !== registration.sequence) sequences.set(registration, last);
  }
  if (sequences.size > 0) resequence(sequences);
}
