// The start-up cache on disk. Each entry ends with its CRC-32, which is how damage is found.
import { join } from "node:path";
import { MEGABYTE } from "../host/limits.js";
import type { Cache } from "../host/platform.js";
import { writeAtomically } from "./disk-folder.js";

const PREFIX = "trestle-1-";
/** An entry that is still in use is simply made again. */
const KEEP_MS = 30 * 24 * 60 * 60 * 1000;
const CHECKSUM_BYTES = 4;
const SHELF_FOLDER = "trestle-shelf-1";
const SHELF_BYTES = 256 * MEGABYTE;
const SWEEP_BYTES = 32 * MEGABYTE;
/** An entry counts as this much at least, which bounds their number too. */
const LEAST_ENTRY_BYTES = 32 * 1024;

function cacheFolder(): string {
  const { TRESTLE_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (TRESTLE_CACHE_DIR) return TRESTLE_CACHE_DIR;
  return join(
    XDG_CACHE_HOME || LOCALAPPDATA || join(process.getBuiltinModule("node:os").homedir(), ".cache"),
    "trestle",
  );
}

const fileFor = (name: string): string => join(cacheFolder(), PREFIX + fileName(name));
const shelfFolder = (): string => join(cacheFolder(), SHELF_FOLDER);
const fileName = (name: string): string => name.replace(/[^\w.-]/g, "_");
const checksum = (bytes: Uint8Array): number => process.getBuiltinModule("node:zlib").crc32(bytes);

function readEntry(path: string): Uint8Array<ArrayBuffer> | undefined {
  try {
    const file = process.getBuiltinModule("node:fs").readFileSync(path);
    const bytes = new Uint8Array(file.buffer, file.byteOffset, file.length - CHECKSUM_BYTES);
    // No entry is empty, and the checksum of nothing is zero.
    return bytes.length > 0 && checksum(bytes) === file.readUInt32LE(bytes.length) ? bytes : undefined;
  } catch {
    return undefined;
  }
}

function writeEntry(bytes: Uint8Array, write: (file: Uint8Array) => void): void {
  const file = Buffer.concat([bytes], bytes.length + CHECKSUM_BYTES);
  file.writeUInt32LE(checksum(bytes), bytes.length);
  try {
    write(file);
  } catch {
    // A home that cannot be written to only costs time.
  }
}

/** What this process may still add to the shelf before it looks at its size. */
let untilSweep = 0;

export const diskCache: Cache = {
  read: async (name) => readEntry(fileFor(name)),

  async write(name, bytes) {
    writeEntry(bytes, (file) => {
      writeAtomically(fileFor(name), file);
      // Each release has entries of its own, and Python's are large.
      removeOldEntries(cacheFolder(), PREFIX, Number.POSITIVE_INFINITY);
    });
  },

  /** For many small entries that are needed while a script runs, and so cannot be awaited. */
  shelf: {
    get: (name: string) => readEntry(join(shelfFolder(), fileName(name))),
    put(name: string, bytes: Uint8Array): void {
      writeEntry(bytes, (file) => {
        const fs = process.getBuiltinModule("node:fs");
        fs.mkdirSync(shelfFolder(), { recursive: true });
        // Hundreds come at once, so none waits for the disk. One that is torn fails its checksum.
        fs.writeFileSync(join(shelfFolder(), fileName(name)), file);
        untilSweep -= Math.max(file.length, LEAST_ENTRY_BYTES);
        if (untilSweep > 0) return;
        untilSweep = SWEEP_BYTES;
        removeOldEntries(shelfFolder(), "", SHELF_BYTES - SWEEP_BYTES);
      });
    },
  },
};

/** Also the oldest of those that do not fit in `room`. */
function removeOldEntries(folder: string, prefix: string, room: number): void {
  const fs = process.getBuiltinModule("node:fs");
  const entries = fs.readdirSync(folder).flatMap((name) => {
    const stats = name.startsWith(prefix) && fs.statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? { name, size: stats.size, written: stats.mtimeMs } : [];
  });
  let used = 0;
  for (const { name, size, written } of entries.sort((a, b) => b.written - a.written)) {
    used += Math.max(size, LEAST_ENTRY_BYTES);
    if (used > room || written < Date.now() - KEEP_MS) fs.rmSync(join(folder, name), { force: true });
  }
}
