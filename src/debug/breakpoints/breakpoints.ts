// All breakpoints: where the editor shows each, and on which line of the running code it fires.
import type { Filter } from "../../host/debug/debuggee.js";
import { messageOf } from "../../host/errors.js";
import { LineMap } from "../sources/line-map.js";
import { realPath } from "../sources/paths.js";
import { isScript, type Sources, textOnDisk } from "../sources/sources.js";
import { Breakpoint, type Wish } from "./breakpoint.js";
import type { HitCount } from "./hit-count.js";

interface File {
  readonly real: string;
  /** The text that the breakpoints' lines are in. */
  text: string | undefined;
  list: Breakpoint[];
  /** By their lines in the text that runs. */
  firing: Map<number, Breakpoint[]>;
}

export class Breakpoints {
  /** The lines that have any, by the game's paths. A new map takes its place at each change. */
  lines: Filter["lines"] = new Map();
  private byGamePath = new Map<string, File["firing"]>();
  private readonly files = new Map<string, File>();
  private lastId = 0;

  /** `onMoved` hears of each whose line or problem changes, other than through `set`. */
  constructor(
    private readonly sources: Sources,
    private readonly onMoved: (breakpoint: Breakpoint) => void,
  ) {}

  get hitCounts(): HitCount[] {
    return [...this.files.values()].flatMap(({ list }) => list.flatMap(({ hits }) => hits ?? []));
  }

  at(file: string, line: number): readonly Breakpoint[] {
    return this.byGamePath.get(file)?.get(line) ?? [];
  }

  /** These take the place of the file's. One that was there before keeps its id and its count. */
  set(path: string, wishes: readonly Wish[]): Breakpoint[] {
    const real = realPath(path);
    const file = this.files.get(real) ?? { real, text: undefined, list: [], firing: new Map() };
    this.files.set(real, file);
    this.sources.spellings.set(real, path);
    this.follow(file);
    const left = new Set(file.list);
    file.list = wishes.map((wish) => {
      const known = [...left].find((each) => each.isMeantBy(wish));
      if (known) left.delete(known);
      return known ?? new Breakpoint(++this.lastId, wish);
    });
    this.place(file);
    this.index();
    return file.list;
  }

  /** For a change to the files, to the code that runs, or to what is known of them. */
  placeAgain(): void {
    for (const file of this.files.values()) {
      const before = file.list.map(({ line, problem }) => `${line} ${problem}`);
      this.follow(file);
      this.place(file);
      for (const [index, each] of file.list.entries()) {
        if (before[index] !== `${each.line} ${each.problem}`) this.onMoved(each);
      }
    }
    this.index();
  }

  /** Moves them with their lines, into the text that is on disk. */
  private follow(file: File): void {
    const text = textOnDisk(file.real);
    if (text === undefined || text === file.text) return;
    const map = file.text === undefined ? undefined : new LineMap(file.text, text);
    for (const each of file.list) each.asked = each.line = map?.nearest(each.line) ?? each.line;
    file.text = text;
  }

  private place(file: File): void {
    const { real, text, list } = file;
    file.firing = new Map();
    if (list.length === 0) return;
    const lines = this.linesOf(real, text);
    const running = this.sources.runningText(real) ?? text;
    const toRunning =
      text === undefined || running === undefined || running === text ? undefined : new LineMap(text, running);
    for (const each of list) {
      const found = typeof lines === "string" ? undefined : lines.find((line) => line >= each.asked);
      each.line = found ?? each.asked;
      each.problem =
        each.mistake ??
        (typeof lines === "string" ? lines : found ? undefined : "No code runs on this line or below it.");
      // Also if the text on disk does not compile, since the one before it runs on.
      const line = toRunning ? toRunning.exact(each.line) : each.line;
      if (line !== undefined && !each.mistake) file.firing.set(line, [...(file.firing.get(line) ?? []), each]);
    }
  }

  /** Or why it has none. */
  private linesOf(real: string, text: string | undefined): number[] | string {
    const { paths } = this.sources;
    if (!isScript(real)) return "This file is no script in Lua, Python, JavaScript or TypeScript.";
    if (paths?.inGame(real).length === 0) return `This file is outside the game's folder, ${paths.root}.`;
    if (text === undefined) return "This file cannot be read.";
    try {
      return this.sources.linesOf(real, text) ?? "The game has no script in this file's language.";
    } catch (error) {
      return `This file does not compile: ${messageOf(error)}`;
    }
  }

  private index(): void {
    const named = [...this.files.values()].flatMap(({ real, firing }) =>
      (this.sources.paths?.inGame(real) ?? []).map((path) => [path, firing] as const),
    );
    this.byGamePath = new Map(named);
    this.lines = new Map(named.map(([path, firing]) => [path, new Set(firing.keys())]));
  }
}
