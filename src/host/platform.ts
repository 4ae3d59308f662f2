// All that host, engine and the script bridges know of the machine they run on.

/** Paths are relative, use "/" and have passed `gamePath`. Nothing outside the folder can be reached. */
export interface Folder {
  /** `undefined` if there is no such file. A file larger than `maxBytes` is an error. */
  read(path: string, maxBytes?: number): Uint8Array | undefined;
  kind(path: string): "file" | "folder" | undefined;
  /** The names in a folder, sorted. "" is the folder itself. */
  list(path: string): string[];
  /** Where there can be links: a folder inside it, which throws for a link that leaves that. */
  inside?(path: string): Folder;
}

export interface WritableFolder extends Folder {
  /** Replaces the file whole or not at all. */
  write(path: string, bytes: Uint8Array): void;
  remove(path: string): void;
}

/** For what can be made again. It never throws, and a damaged entry reads as a missing one. */
export interface Cache {
  read(name: string): Promise<Uint8Array<ArrayBuffer> | undefined>;
  write(name: string, bytes: Uint8Array): Promise<void>;
  /** Only a disk has one of its own. See `openShelf`. */
  readonly shelf?: Shelf;
}

/** As with a `Cache`, nothing throws and a damaged entry is a missing one. It drops old entries to stay in its size. */
export interface Shelf {
  get(name: string): Uint8Array | undefined;
  put(name: string, bytes: Uint8Array): void;
}

export interface Platform {
  /** For a folder, itself; for a file, its folder and its name. `undefined` if there is nothing there. */
  locate(path: string): { root: string; file?: string } | undefined;
  openFolder(root: string): Folder;
  /** The folder is made on the first write. */
  openSaves(root: string): WritableFolder;
  /** A file of an installed runtime, such as "wasmoon/dist/glue.wasm". `place` is a host's option `runtimes`. */
  runtimeFile(specifier: string, place?: string | URL): Promise<Uint8Array<ArrayBuffer>>;
  /** The same as text, for a script that cannot wait. It blocks, so in a browser it is the last resort. */
  runtimeTextAtOnce(specifier: string, place?: string | URL): string;
  readonly cache: Cache;
  /** In a built site, which has no compiler: what the build made of each file that needs one, by path. */
  readonly translated?: Readonly<Record<string, unknown>>;
  /** Runs a JavaScript file on disk outside any sandbox, and gives its exports. */
  importModule(root: string, path: string): Promise<unknown>;
  /** The exports of bridges/native/bridge.ts, where native code can run. A script waits for it, so it is not async. */
  loadNativeBridge?(): unknown;
}
