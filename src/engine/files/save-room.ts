// How much a script may save.
import type { Owner } from "../../host/owner.js";
import { ENGINE_LIMITS } from "../limits.js";
import { megabytes } from "../quota.js";

export interface SaveSize {
  readonly bytes: number;
  /** The last script to write it, if that was in this host. */
  readonly writer?: string | undefined;
}

/** `sizes` are those of the area that `writer` uses, by file name. */
export function checkRoom(
  sizes: ReadonlyMap<string, SaveSize>,
  file: string,
  bytes: number,
  writer: Owner | undefined,
): void {
  const { saves, savedBytes, reservedSaves, reservedSavedBytes } = ENGINE_LIMITS;
  const [all, own] = [
    { count: 1, bytes },
    { count: 1, bytes },
  ];
  for (const [other, size] of sizes) {
    if (other === file) continue;
    all.count++;
    all.bytes += size.bytes;
    if (writer?.guest === undefined && size.writer !== writer?.name) continue;
    own.count++;
    own.bytes += size.bytes;
  }
  const check = (whose: string, used: typeof all, mostSaves: number, mostBytes: number): void => {
    if (!sizes.has(file) && used.count > mostSaves) {
      throw new RangeError(`${whose} has ${mostSaves} saves, which is the limit. Delete some.`);
    }
    if (used.bytes <= mostBytes) return;
    throw new RangeError(`${whose}'s saves would take more than ${megabytes(mostBytes)} MB, which is the limit`);
  };
  const room = own.count <= reservedSaves && own.bytes <= reservedSavedBytes ? 2 : 1;
  if (writer?.guest === undefined) check("the game", all, room * saves, room * savedBytes);
  if (writer) check(writer.guest ?? writer.name, own, writer.allowance(saves), writer.allowance(savedBytes));
}
