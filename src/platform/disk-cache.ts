// The start-up cache on disk. Each entry ends with its CRC-32, which is how damage is found.
import { join } from "node:path";
import type { Cache } from "../host/platform.js";
import { writeAtomically } from "./disk-folder.js";

const PREFIX = "trestle-1-";
/** An entry that is still in use is simply made again. */
const KEEP_MS = 30 * 24 * 60 * 60 * 1000;
const CHECKSUM_BYTES = 4;

function cacheFolder(): string {
  const { TRESTLE_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (TRESTLE_CACHE_DIR) return TRESTLE_CACHE_DIR;
  return join(
    XDG_CACHE_HOME || LOCALAPPDATA || join(process.getBuiltinModule("node:os").homedir(), ".cache"),
    "trestle",
  );
}

const fileFor = (name: string): string => join(cacheFolder(), `${PREFIX}${name.replace(/[^\w.-]/g, "_")}`);
const checksum = (bytes: Uint8Array): number => process.getBuiltinModule("node:zlib").crc32(bytes);

export const diskCache: Cache = {
  async read(name) {
    try {
      const file = process.getBuiltinModule("node:fs").readFileSync(fileFor(name));
      const bytes = new Uint8Array(file.buffer, file.byteOffset, file.length - CHECKSUM_BYTES);
      // No entry is empty, and the checksum of nothing is zero.
      return bytes.length > 0 && checksum(bytes) === file.readUInt32LE(bytes.length) ? bytes : undefined;
    } catch {
      return undefined;
    }
  },

  async write(name, bytes) {
    const file = Buffer.concat([bytes], bytes.length + CHECKSUM_BYTES);
    file.writeUInt32LE(checksum(bytes), bytes.length);
    try {
      writeAtomically(fileFor(name), file);
      removeOldEntries();
    } catch {
      // A home that cannot be written to only costs time.
    }
  },
};

/** Each release has entries of its own, and Python's are large. */
function removeOldEntries(): void {
  const fs = process.getBuiltinModule("node:fs");
  for (const name of fs.readdirSync(cacheFolder())) {
    const file = join(cacheFolder(), name);
    if (name.startsWith(PREFIX) && fs.statSync(file).mtimeMs < Date.now() - KEEP_MS) fs.rmSync(file);
  }
}
