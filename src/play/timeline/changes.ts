// What has changed a game other than its input, and when: saved files, and lines at the prompt.
import type { Engine } from "../../engine/engine.js";
import { listedAbove } from "../../host/sources.js";

export class Changes {
  /** The positions of reloads on the present line of play. */
  reloads: number[] = [];
  /** For each saved file, the position from which the game has its last version. */
  private readonly takenAt = new Map<string, number>();
  /** The files that the game has asked for at any position that was noted. */
  private readonly used = new Set<string>();
  private wasEdited = false;
  private firstPrompt = Number.POSITIVE_INFINITY;

  /** `hadSaves`: the game began with saves from an earlier run. */
  constructor(private readonly hadSaves: boolean) {}

  /** Call it before the game goes back, which makes it forget. */
  noteUsed({ scripts, assetUsers }: Engine): void {
    for (const paths of [assetUsers.keys(), ...scripts.all.map(({ sources }) => sources)]) {
      for (const path of paths) this.used.add(path);
    }
  }

  isUsed(path: string): boolean {
    return this.used.has(path) || listedAbove(path, this.used).length > 0;
  }

  /** These files have been saved, and no position has them yet. */
  saved(paths: readonly string[]): void {
    this.taken(paths, Number.POSITIVE_INFINITY);
  }

  taken(paths: readonly string[], frame: number): void {
    for (const path of paths) this.takenAt.set(path, frame);
  }

  /** The files of which the game at this position has an older version than the disk. */
  missingAt(frame: number): string[] {
    return [...this.takenAt].filter(([, at]) => at > frame).map(([path]) => path);
  }

  reloaded(frame: number): void {
    this.wasEdited = true;
    if (this.reloads.at(-1) !== frame) this.reloads.push(frame);
  }

  prompted(frame: number): void {
    this.firstPrompt = Math.min(this.firstPrompt, frame);
  }

  /** What came after this position is no longer part of the game. */
  cut(frame: number): void {
    this.saved(this.missingAt(frame));
    this.reloads = this.reloads.filter((at) => at <= frame);
    if (this.firstPrompt > frame) this.firstPrompt = Number.POSITIVE_INFINITY;
  }

  /** Why the input alone may not lead to this position. */
  doubtsAt(frame: number): string[] {
    return [
      this.wasEdited && "The game was edited on the way, and a recording plays the present files from the start.",
      this.firstPrompt < frame && "A recording does not hold what was run at the prompt.",
      this.hadSaves && "This run began with saves, and a recording begins with none.",
    ].filter((doubt) => doubt !== false);
  }
}
