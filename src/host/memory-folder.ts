// A folder with no disk behind it.
import { folderOf, gamePath, nameOf } from "./paths.js";
import type { WritableFolder } from "./platform.js";

export class MemoryFolder implements WritableFolder {
  private readonly files = new Map<string, Uint8Array>();
  /** The names in each folder that is not empty. */
  private readonly folders = new Map<string, Set<string>>();

  constructor(files: Readonly<Record<string, string | Uint8Array>> = {}) {
    for (const [path, content] of Object.entries(files)) {
      this.write(gamePath(path), bytesOf(content));
    }
  }

  read(path: string, maxBytes = Number.POSITIVE_INFINITY): Uint8Array | undefined {
    const bytes = this.files.get(path);
    if (bytes) checkFileSize(path, bytes.length, maxBytes);
    return bytes?.slice();
  }

  kind(path: string): "file" | "folder" | undefined {
    if (this.files.has(path)) return "file";
    return path === "" || this.folders.has(path) ? "folder" : undefined;
  }

  list(path: string): string[] {
    return [...(this.folders.get(path) ?? [])].sort();
  }

  write(path: string, bytes: Uint8Array): void {
    this.files.set(path, new Uint8Array(bytes));
    for (let inner = path; inner !== ""; inner = folderOf(inner)) {
      this.folders.set(folderOf(inner), (this.folders.get(folderOf(inner)) ?? new Set<string>()).add(nameOf(inner)));
    }
  }

  remove(path: string): void {
    this.files.delete(path);
    for (let inner = path; !this.kind(inner); inner = folderOf(inner)) {
      const names = this.folders.get(folderOf(inner));
      names?.delete(nameOf(inner));
      if (names?.size === 0) this.folders.delete(folderOf(inner));
    }
  }
}

export function bytesOf(content: string | Uint8Array): Uint8Array {
  return typeof content === "string" ? new TextEncoder().encode(content) : content;
}

export class FileTooLarge extends RangeError {
  constructor(
    path: string,
    readonly size: number,
    maxBytes: number,
  ) {
    super(`${path} has ${size} bytes. The limit is ${maxBytes}.`);
  }
}

export function checkFileSize(path: string, size: number, maxBytes: number): void {
  if (size > maxBytes) throw new FileTooLarge(path, size, maxBytes);
}
