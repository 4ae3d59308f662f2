// The files of a game that a page may have, and which of them have changed.
import { isAbsolute, relative, resolve } from "node:path";
import { platform } from "#platform";
import { MANIFEST_FILE, type Manifest, readManifest } from "../engine/manifest.js";
import type { Folder } from "../host/platform.js";
import { type GameFiles, gameFiles } from "../web/build/game-files.js";
import { translateAll } from "../web/build/translations.js";
import { packFiles } from "../web/site/contents.js";
import { CompilerInputs } from "./compiler-inputs.js";
import { HEAD, type PackHead } from "./protocol.js";

/** The user's app. */
export interface App {
  readonly root: string;
  /** "" if there is none. */
  readonly publicDir: string;
  readonly outDir: string;
  readonly isBuild: boolean;
}

export class PublishedFiles {
  readonly root: string;
  /** What the last reading of the folder had to say. */
  told: Omit<GameFiles, "files"> = { notes: [], warnings: [] };
  private files = new Map<string, Uint8Array>();
  private readonly changedIn = new Map<string, number>();
  private version = 0;
  /** The last that could be read. */
  private manifest: Manifest | undefined;
  private readonly inputs = new CompilerInputs();

  constructor(
    root: string,
    private readonly app: App,
  ) {
    this.root = resolve(app.root, root);
    if (holds(this.root, app.root)) {
      throw new Error(`The game's folder "${root}" holds the whole app, and would publish it. Give the game its own.`);
    }
    if (app.publicDir && holds(app.publicDir, this.root)) {
      throw new Error(`Vite publishes all that is in ${app.publicDir}, tests too. Move the game's folder out of it.`);
    }
    platform.openFolder(this.root);
  }

  get paths(): string[] {
    return [...this.files.keys()];
  }

  /** A pack of the files that have changed after the one whose version was `since`, for a page with a compiler. */
  async changes(since: number): Promise<Buffer> {
    const folder = platform.openFolder(this.root);
    const after = this.read(folder, await this.manifestIn(folder));
    for (const path of await this.inputs.of(folder, [...after.keys()])) add(after, folder, path);
    const before = this.files;
    this.files = after;
    this.version++;
    for (const path of new Set([...before.keys(), ...after.keys()])) {
      const [old, now] = [before.get(path), after.get(path)];
      if (!old || !now || Buffer.compare(old, now) !== 0) this.changedIn.set(path, this.version);
    }
    const isNews = (path: string): boolean => (this.changedIn.get(path) as number) > since;
    const removed = since > 0 ? [...this.changedIn.keys()].filter((path) => isNews(path) && !after.has(path)) : [];
    return pack(
      { version: this.version, removed },
      [...after].filter(([path]) => isNews(path)),
    );
  }

  /** A pack of all the files, for a page with no compiler. */
  async translated(warn: (message: string) => void): Promise<Buffer> {
    const folder = platform.openFolder(this.root);
    this.files = this.read(folder, await this.manifestIn(folder));
    return pack({ version: 0, removed: [], translated: await translateAll(folder, this.paths, warn) }, this.files);
  }

  /** A folder of scripts that the page loads itself needs no game.toml. */
  private async manifestIn(folder: Folder): Promise<Manifest> {
    const none = { ...(await readManifest(folder, "none")), scripts: [] };
    if (!folder.kind(MANIFEST_FILE)) return none;
    if (this.app.isBuild) return readManifest(folder);
    // The page meets the same faults and reports them, while the other files go on reloading.
    const manifest = await readManifest(folder).catch(() => this.manifest ?? none);
    this.manifest = manifest;
    return { ...manifest, scripts: manifest.scripts.filter(({ path }) => folder.kind(path) === "file") };
  }

  private read(folder: Folder, manifest: Manifest): Map<string, Uint8Array> {
    const output = relative(this.root, this.app.outDir).replaceAll("\\", "/");
    const { files, ...told } = gameFiles({ root: this.root, folder, manifest }, output, true);
    this.told = told;
    // They are the app's code. It imports them itself if it wants them.
    for (const path of manifest.apis ?? []) files.delete(path);
    return files;
  }
}

function add(files: Map<string, Uint8Array>, folder: Folder, path: string): void {
  const content = files.get(path) ?? folder.read(path);
  if (content) files.set(path, content);
}

function pack(head: PackHead, files: Iterable<[string, Uint8Array]>): Buffer {
  return Buffer.concat(packFiles(new Map([[HEAD, Buffer.from(JSON.stringify(head))], ...files])));
}

function holds(outer: string, inner: string): boolean {
  const path = relative(outer, inner);
  return !/^\.\.([\\/]|$)/.test(path) && !isAbsolute(path);
}
