// Reads Ogg Vorbis. The decoder starts asynchronously, and `audio.load` cannot wait, so it is started
// before a script loads; but only for a game that has such a file.
import type { decoder } from "@audio/decode-vorbis";
import { messageOf } from "../../host/errors.js";
import type { ScriptFolder } from "../../host/script-folder.js";
import type { Clip } from "./clip.js";
import { checkedStream, damagedOgg } from "./ogg-pages.js";

/** Keeps start-up quick when the game's folder is a whole project. */
const FOLDERS_SEARCHED = 200;
/** A folder with more is searched once, so that a load does not cost more for each script that the game has. */
const NAMES_SEARCHED_AGAIN = 400;

export class OggDecoder {
  private ready: Awaited<ReturnType<typeof decoder>> | undefined;
  private starting: Promise<void> | undefined;
  private readonly tooLarge = new Set<string>();

  async prepare(folder: ScriptFolder): Promise<void> {
    if (!this.starting && !this.tooLarge.has(folder.path) && this.hasOgg(folder)) this.start();
    await this.starting;
  }

  decode(file: Uint8Array): Clip {
    const stream = checkedStream(file);
    if (!this.ready) {
      if (!this.starting) this.start();
      throw new Error("the Ogg decoder is still starting. Reload the script, and end the file's name in .ogg.");
    }
    try {
      const { channelData, sampleRate } = this.ready.decode(stream);
      const [left, right] = channelData;
      if (!left || !(sampleRate > 0)) throw new Error("it has no samples");
      return { sampleRate, left, right: right ?? left };
    } catch (error) {
      this.start(); // it was left in the middle of a stream
      throw damagedOgg(messageOf(error));
    }
  }

  private start(): void {
    this.ready = undefined;
    this.starting = import("@audio/decode-vorbis").then(async (vorbis) => {
      this.ready = await vorbis.decoder();
    });
    // `prepare` passes a failure on, but may never be called again.
    this.starting.catch(() => undefined);
  }

  private hasOgg(folder: ScriptFolder): boolean {
    const folders = [""];
    let seen = 0;
    for (const path of folders) {
      const names = this.namesIn(folder, path);
      seen += names.length;
      if (seen > NAMES_SEARCHED_AGAIN) this.tooLarge.add(folder.path);
      if (names.some((name) => /\.og[ga]$/i.test(name))) return true;
      for (const name of names) {
        // Asking about every file would be slow, so a name with an ending is taken for a file's.
        if (/^\.|^node_modules$|\.[a-z][a-z\d]{0,4}$/i.test(name)) continue;
        if (folders.length < FOLDERS_SEARCHED) folders.push(path ? `${path}/${name}` : name);
        else this.tooLarge.add(folder.path);
      }
    }
    return false;
  }

  private namesIn(folder: ScriptFolder, path: string): string[] {
    try {
      return folder.list(path);
    } catch {
      return []; // a link that leaves the game, which no script can load from either
    }
  }
}
