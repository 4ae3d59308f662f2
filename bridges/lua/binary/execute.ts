// Where code can be added to luaV_execute, the loop that runs Lua's instructions.
import { VALUE_TYPES } from "../../../src/host/meter/assemble.js";

export const EXECUTE = 575;
/** Its own locals at the places below, and the three that are added. */
export const LOCALS = { thread: 0, pc: 1, base: 6, call: 7, last: 26, first: 27, previous: 28 };
/** In its body, from the end: the fetch of an instruction, and its labels `returning` and `startfunc`. */
const PLACES = { fetch: 388, returning: 42, start: 27 };
const [LOCALS_END, ADDED_LOCALS] = [7, 3];

export type Addition = Partial<Record<keyof typeof PLACES, number[]>>;

export function addToExecute(body: Uint8Array, additions: readonly Addition[]): number[] {
  const code = [(body[0] as number) + 1, ...body.subarray(1)];
  for (const [place, at] of Object.entries(PLACES)) {
    code.splice(at, 0, ...additions.flatMap((addition) => addition[place as keyof Addition] ?? []));
  }
  return code.toSpliced(LOCALS_END, 0, ADDED_LOCALS, VALUE_TYPES.i32);
}
