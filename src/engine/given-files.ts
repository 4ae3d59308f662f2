// The folder of a host that was made from `files`: a copy of them, which only `setFile` changes.
import { ScriptError } from "../host/errors.js";
import { bytesOf, MemoryFolder } from "../host/memory-folder.js";
import { folderOf, gamePath } from "../host/paths.js";
import { describeHost } from "../host/values/bad-value.js";

export class GivenFiles extends MemoryFolder {
  /** How the embedder's object spells each path. */
  private readonly keys: ReadonlyMap<string, string>;
  /** What that object held for a file when `set` last overruled it. */
  private readonly overruled = new Map<string, Uint8Array | undefined>();

  constructor(private readonly given: Readonly<Record<string, string | Uint8Array>>) {
    super(given);
    this.keys = new Map(Object.keys(given).map((key) => [gamePath(key), key]));
  }

  set(path: string, content: string | Uint8Array | undefined): void {
    if (content !== undefined && typeof content !== "string" && !(content instanceof Uint8Array)) {
      throw new TypeError(`content must be a string, a Uint8Array or undefined, not ${describeHost(content)}`);
    }
    if (this.kind(path) === "folder") throw new Error(`"${path}" is a folder. Name a file in it.`);
    if (content === undefined) this.remove(path);
    else {
      for (let above = folderOf(path); above !== ""; above = folderOf(above)) {
        if (this.kind(above) === "file") throw new Error(`"${above}" is a file, so "${path}" cannot be inside it.`);
      }
      this.write(path, bytesOf(content));
    }
    this.overruled.set(path, this.inGiven(path));
  }

  /** An embedder who has changed one of these in the object itself expects a change that will not come. */
  unseenChange(paths: readonly string[]): ScriptError | undefined {
    const path = paths.find((each) => {
      const now = this.inGiven(each);
      return !same(now, this.read(each)) && !(this.overruled.has(each) && same(now, this.overruled.get(each)));
    });
    if (path === undefined) return undefined;
    const cure = `Call setFile(${JSON.stringify(path)}, content) first.`;
    return new ScriptError(
      `"${path}" has changed in the object given as \`files\`, but the host has a copy. ${cure}`,
      path,
    );
  }

  private inGiven(path: string): Uint8Array | undefined {
    const key = this.keys.get(path) ?? path;
    const content = Object.hasOwn(this.given, key) ? this.given[key] : undefined;
    return content === undefined ? undefined : new Uint8Array(bytesOf(content));
  }
}

function same(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a?.length === b?.length && (a?.every((byte, index) => byte === b?.[index]) ?? true);
}
