// Rewinding a game under `trestle run`: where the user is in its history, and what an edit or the prompt does there.
import type { Outcome } from "../../engine/create-host.js";
import { clamp } from "../../engine/numbers.js";
import type { ScriptError } from "../../host/errors.js";
import { History } from "../history/history.js";
import type { Past, RunningGame } from "../running-game.js";
import { Changes } from "./changes.js";
import { ErrorOrigins } from "./error-origins.js";
import type { Run } from "./rerecord.js";

/** A longer seek lets the page have a turn, in which it may ask for another frame. */
const SEEK_SLICE_MS = 250;

export interface TimelineListener {
  /** The game has been put at another position. */
  moved(): void;
  /** The game takes the player's input again. What it believes to be held is from another time. */
  resumed(): void;
  /** Each reason comes once. */
  refused(reason: string): void;
}

export interface Rewind {
  /** The position that the user chose. An edit takes effect there. */
  readonly from: number;
  /** Where the game is, or is on its way to. */
  at: number;
  /** The old input is playing on edited code. */
  isReplaying: boolean;
  /** The position at which a line was run at the prompt, if one was. */
  promptedAt?: number;
}

/** What is kept of one host. */
export interface Kept {
  readonly history: History;
  readonly changes: Changes;
  readonly errors: ErrorOrigins;
}

/** All that moves the game takes its turn with reloads, so `rewind` can be ahead of the host. */
export class Timeline implements Past {
  /** There is none while a host is starting. */
  kept: Kept | undefined;
  /** There is none in the present, where the player plays. */
  rewind: Rewind | undefined;
  /** The last reason why a snapshot or a restore was refused. */
  refusal: string | undefined;
  private readonly refusals = new Set<string>();
  private hadSaves = false;
  private isSeekDue = false;

  /** Make it before the game starts. */
  constructor(
    private readonly running: RunningGame,
    private readonly listener: TimelineListener,
  ) {
    running.past = this;
    running.listen((event) => {
      if (event.type === "host") this.hadSaves = event.host.engine.saves.list("").length > 0;
    });
  }

  /** Where the game is, or is on its way to. */
  get position(): number {
    return this.rewind?.at ?? this.running.host.frame;
  }

  /** Of the seeks that come while one is being made, only the last is made. At the end is the present again. */
  seek(frame: number): void {
    const history = this.kept?.history;
    if (history?.first === undefined) return;
    const at = clamp(frame, history.first, history.end);
    if (at === history.end && !this.rewind) return;
    this.kept?.changes.noteUsed(this.running.host.engine);
    this.rewind = { from: at, at, isReplaying: false };
    this.seekSoon();
  }

  /** Runs the next frame of an edit's replay, if there is one. Gives whether it did. */
  replayFrame(): boolean {
    const { rewind, kept, running } = this;
    if (!rewind?.isReplaying || !kept || running.isBusy) return false;
    const hasFrame = rewind.at < kept.history.end && running.step();
    rewind.at = running.host.frame;
    rewind.isReplaying = hasFrame;
    return hasFrame;
  }

  /** Stops an edit's replay where it is. */
  hold(): void {
    if (this.rewind) this.rewind.isReplaying = false;
  }

  /** Makes the position the present, and drops what came after it. */
  async playOn(): Promise<void> {
    const { rewind, kept } = this;
    if (!rewind || !kept) return;
    this.rewind = undefined;
    await this.running.inTurn(() => this.resume(rewind, kept));
  }

  /** Runs a line of the prompt. In the past, what it changes lasts only if the game goes on from there. */
  atPrompt(evaluate: () => void): Promise<void> {
    return this.running.inTurn(() => {
      const { rewind, kept } = this;
      if (rewind) kept?.history.seek(rewind.at);
      evaluate();
      if (rewind) {
        rewind.promptedAt = rewind.at;
        kept?.history.touch();
      } else {
        kept?.changes.prompted(this.running.host.frame);
        kept?.history.keepChange();
      }
    });
  }

  /** What has been played up to the position. It throws if that cannot be recorded. */
  runSoFar(): Promise<Run> {
    return this.running.inTurn(() => {
      const { host, game, options } = this.running;
      if (this.rewind) this.kept?.history.seek(this.rewind.at);
      if (!this.kept || host.frame === 0) throw new Error("No frame has been played yet.");
      const { history, changes } = this.kept;
      if (history.input.first > 0) {
        throw new Error("The beginning of this run's input is no longer kept. Restart, or use trestle run --record.");
      }
      return {
        game,
        options: { ...options, seed: host.seed },
        frames: host.frame,
        input: history.input.before(host.frame),
        lastScreen: host.screen.pixels.slice(),
        doubts: changes.doubtsAt(host.frame),
      };
    });
  }

  // What the running game asks of its past

  get isRepeating(): boolean {
    return this.kept?.history.isRepeating ?? false;
  }

  begin(): void {
    const { host } = this.running;
    if (this.kept) {
      this.rewind = undefined;
      this.kept.changes.reloaded(host.frame);
      this.kept.history.beginAgain();
      return;
    }
    const [changes, errors] = [new Changes(this.hadSaves), new ErrorOrigins()];
    this.refusal = undefined;
    const history: History = new History(host, {
      onRefusal: (reason) => this.refuse(reason),
      onCut: (frame) => {
        changes.cut(frame);
        errors.keepBetween(history.first ?? 0, frame);
        this.running.tell({ type: "cut", frame });
      },
    });
    this.kept = { history, changes, errors };
  }

  step(): void {
    (this.kept?.history ?? this.running.host).step();
  }

  raised(error: ScriptError): void {
    const { core } = this.running.host.engine;
    if (core.inFrame) this.kept?.errors.add(error, core.frame);
  }

  async takeChanges(paths: readonly string[]): Promise<void> {
    const { rewind, kept } = this;
    if (!kept) return void (await this.running.reload(paths));
    kept.changes.saved(paths);
    if (rewind) await this.editThePast(paths, rewind, kept);
    else await this.catchUp(kept);
  }

  returnToPresent(): void {
    const { rewind, kept } = this;
    this.rewind = undefined;
    if (!kept || (!rewind && this.running.host.frame === kept.history.end)) return;
    kept.history.seek(kept.history.played);
    this.running.host.engine.features.input.replaceQueue([]);
    kept.history.dropFuture();
    this.listener.resumed();
  }

  missingFiles(): string[] {
    const { frame } = this.running.host;
    const paths = this.kept?.changes.missingAt(frame) ?? [];
    this.kept?.changes.taken(paths, frame);
    return paths;
  }

  end(): void {
    [this.kept, this.rewind] = [undefined, undefined];
  }

  private seekSoon(): void {
    if (this.isSeekDue) return;
    this.isSeekDue = true;
    // After the messages that are waiting have been read.
    setImmediate(() => void this.running.inTurn(() => this.seekAWhile()));
  }

  private async seekAWhile(): Promise<void> {
    this.isSeekDue = false;
    const { rewind, kept, running } = this;
    if (!rewind || !kept) return;
    if (!kept.history.seek(rewind.at, SEEK_SLICE_MS)) this.seekSoon();
    else if (running.host.frame === kept.history.end && rewind.from === rewind.at) {
      this.rewind = undefined;
      await this.resume(rewind, kept);
    } else if (running.host.frame !== rewind.at) {
      this.rewind = { from: running.host.frame, at: running.host.frame, isReplaying: false };
    }
    this.listener.moved();
  }

  private async resume({ at, promptedAt }: Rewind, kept: Kept): Promise<void> {
    if (kept !== this.kept) return;
    kept.history.seek(at);
    if (promptedAt === at) kept.changes.prompted(at);
    this.running.host.engine.features.input.replaceQueue([]);
    kept.history.dropFuture();
    await this.catchUp(kept);
    this.listener.resumed();
  }

  /** Makes the running code what is on disk. */
  private async catchUp({ history, changes }: Kept): Promise<void> {
    const outcomes = await this.running.reload(this.missingFiles());
    // A reload that fails also leaves its mark, in what the host does with the next save.
    if (outcomes.length > 0) history.keepChange();
    if (outcomes.some(({ error }) => !error)) changes.reloaded(this.running.host.frame);
  }

  private async editThePast(saved: readonly string[], rewind: Rewind, { history, changes }: Kept): Promise<void> {
    const { running } = this;
    const { host } = running;
    changes.noteUsed(host.engine);
    // Other files, plugins among them, wait until the game plays on.
    if (!saved.some((path) => changes.isUsed(path))) return;
    history.seek(rewind.from);
    host.engine.features.saves.isRehearsal = true;
    const paths = changes.missingAt(host.frame);
    // A file may have been put back to the text that runs here, and that changes what follows too.
    const outcomes = await running.reload(paths, false);
    const isOfSaved = ({ name }: Outcome): boolean =>
      saved.some((path) => path === name || host.engine.scripts.find(name)?.sources.includes(path));
    const own = outcomes.filter(isOfSaved);
    // There are none for a file that only later frames ask for.
    if (own.length === 0 || own.some(({ error }) => !error)) {
      history.keepChange();
      if (rewind.promptedAt === host.frame) changes.prompted(host.frame);
      changes.taken(paths, host.frame);
      changes.reloaded(host.frame);
      if (this.rewind === rewind) this.rewind = { from: host.frame, at: host.frame, isReplaying: true };
    } else {
      changes.noteUsed(host.engine);
      history.touch();
      history.seek(rewind.at);
    }
    this.listener.moved();
  }

  private refuse(reason: string): void {
    this.refusal = reason;
    if (this.refusals.has(reason)) return;
    this.refusals.add(reason);
    // Once the seek has ended, so that it is told at the position that the user is left at.
    queueMicrotask(() => this.listener.refused(reason));
  }
}
