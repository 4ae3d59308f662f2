// A folder with no disk behind it.
import { gamePath } from "./paths.js";
import type { WritableFolder } from "./platform.js";

export class MemoryFolder implements WritableFolder {
  private readonly files = new Map<string, Uint8Array>();

  constructor(files: Readonly<Record<string, string | Uint8Array>> = {}) {
    for (const [path, content] of Object.entries(files)) {
      this.write(gamePath(path), typeof content === "string" ? new TextEncoder().encode(content) : content);
    }
  }

  read(path: string, maxBytes = Number.POSITIVE_INFINITY): Uint8Array | undefined {
    const bytes = this.files.get(path);
    if (bytes) checkFileSize(path, bytes.length, maxBytes);
    return bytes?.slice();
  }

  kind(path: string): "file" | "folder" | undefined {
    if (this.files.has(path)) return "file";
    return path === "" || this.list(path).length > 0 ? "folder" : undefined;
  }

  list(path: string): string[] {
    const prefix = path === "" ? "" : `${path}/`;
    const inside = [...this.files.keys()].filter((file) => file.startsWith(prefix));
    return [...new Set(inside.map((file) => file.slice(prefix.length).split("/")[0] as string))].sort();
  }

  write(path: string, bytes: Uint8Array): void {
    this.files.set(path, new Uint8Array(bytes));
  }

  remove(path: string): void {
    this.files.delete(path);
  }
}

export function checkFileSize(path: string, size: number, maxBytes: number): void {
  if (size > maxBytes) throw new RangeError(`${path} has ${size} bytes. The limit is ${maxBytes}.`);
}
