// Writes a site into a folder that may hold an earlier build, and the user's own files.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { gamePath } from "../../host/paths.js";
import { DiskFolder } from "../../platform/disk-folder.js";

/** Lists what the last build wrote, with each file's digest. Nothing else is ever replaced or removed. */
export const RECORD_FILE = "trestle-site.json";
const RECORD_FORMAT = 1;

/** The folder holds something that a build must not touch. */
export class OutputError extends Error {
  override name = "OutputError";
}

export function digestOf(content: Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Files are written in their order. If one would replace a file of the user's, none is written. */
export function writeSite(out: string, files: ReadonlyMap<string, Uint8Array>): void {
  const folder = new DiskFolder(out);
  if (existsSync(out) && folder.kind("") !== "folder") throw new OutputError(`"${out}" is not a folder`);
  const earlier = readRecord(folder, out);
  const digests = new Map([...files].map(([path, content]) => [path, digestOf(content)]));
  const digestOnDisk = (path: string): string | undefined => {
    const content = folder.read(path);
    return content && digestOf(content);
  };

  for (const [path, digest] of digests) {
    if (!folder.kind(path) || [digest, earlier.get(path) ?? digest].includes(digestOnDisk(path) ?? "")) continue;
    const why = earlier.has(path) ? "has been changed since the last build" : "is not from an earlier build";
    throw new OutputError(`${join(out, path)} ${why}, so nothing was written. Move it, or choose another --out.`);
  }

  for (const [path, content] of files) if (digestOnDisk(path) !== digests.get(path)) folder.write(path, content);
  for (const [path, digest] of earlier) if (!files.has(path) && digestOnDisk(path) === digest) folder.remove(path);
  const record = { format: RECORD_FORMAT, files: Object.fromEntries(digests) };
  folder.write(RECORD_FILE, Buffer.from(`${JSON.stringify(record, null, 2)}\n`));
}

function readRecord(folder: DiskFolder, out: string): Map<string, string> {
  const bytes = folder.read(RECORD_FILE);
  if (!bytes) return new Map();
  try {
    const { format, files } = JSON.parse(new TextDecoder().decode(bytes));
    if (format !== RECORD_FORMAT) throw new Error(`Format ${format}`);
    return new Map(Object.entries<string>(files).map(([path, digest]) => [gamePath(path), digest]));
  } catch (cause) {
    const file = join(out, RECORD_FILE);
    throw new OutputError(`${file} is damaged or from a newer Trestle. Choose another --out, or empty it.`, { cause });
  }
}
