// The frames of a game under the debugger. One `step` runs until a frame ends in the present, however far back it goes on the way.
import type { Tracer } from "../../host/core.js";
import { History } from "../../play/history/history.js";
import type { Past, RunningGame } from "../../play/running-game.js";
import type { Session } from "../session.js";
import { SavedFiles } from "../sources/saved-files.js";
import type { Reel } from "./travel.js";

const LIMITS = {
  start: "The game's history begins with its first frame.",
  reload: "The game's history begins at the last reload.",
  prompt: "The game's history begins after the last line at the page's prompt.",
  outside: "The game's history begins after the last time that one of the apis called a script between frames.",
  gap: "The game's history begins after a change by hand that it cannot make again.",
  age: "The game's history holds no earlier frames.",
};

export class GameReel implements Past, Reel {
  isRepeating = false;
  private history: History | undefined;
  private readonly saved: SavedFiles;
  /** The frame at which the history began, and why. */
  private beginning = { frame: 0, why: LIMITS.start };
  /** Something other than a frame has changed the game, and no replay can lead across that. */
  private barrier: string | undefined;
  private refusal: string | undefined;
  /** It hears of the callbacks between frames. */
  private readonly tracer: Tracer = {
    frame: (work) => work(),
    phase: (_, work) => work(),
    callback: (_, work) => {
      this.barrier ??= LIMITS.outside;
      return work();
    },
  };

  /** Make it before the game starts. `onReturn` is for a game that takes the player's input again. */
  constructor(
    private readonly running: RunningGame,
    private readonly session: Session,
    private readonly onReturn: () => void,
  ) {
    running.past = session.control.travel.reel = this;
    this.saved = new SavedFiles(running.game.root ?? ".");
    session.followers.push({ stopped: (notice) => notice && this.saved.begin(running.host.engine) });
    running.listen((event) => {
      if (event.type !== "host") return;
      session.sources.forgetLoaded();
      session.filesChanged();
    });
  }

  get first(): number | undefined {
    return this.history?.first;
  }

  get limit(): string {
    if (this.first === this.beginning.frame) return this.beginning.why;
    return this.refusal === undefined ? LIMITS.age : `The game has no history before this: ${this.refusal}`;
  }

  repeats(isRepeat: boolean): void {
    this.isRepeating = this.running.host.engine.features.saves.isRehearsal = isRepeat;
  }

  /** A line of the page's prompt is about to run. */
  prompted(): void {
    this.barrier = LIMITS.prompt;
  }

  begin(): void {
    const { host } = this.running;
    if (this.history) {
      this.barrier = LIMITS.reload;
      this.session.sources.forgetLoaded();
    } else this.startHistory(LIMITS.start);
    host.engine.core.tracer = this.tracer;
    this.session.filesChanged();
    // A new game.toml may have brought another language.
    const scripts = this.running.game.manifest.scripts.map(({ path }) => path);
    void this.session.sources.prepareFor(scripts).then(() => this.session.filesChanged());
    this.reloadSaved();
  }

  step(): void {
    const { control } = this.session;
    const { host } = this.running;
    const { core } = host.engine;
    if (this.barrier) this.startHistory(this.barrier);
    const history = this.history as History;
    core.tracer = undefined;
    control.beginFrame(host.frame);
    history.step();
    let hasReplayed = false;
    for (; this.goesOn(history); hasReplayed = true) {
      control.beginFrame(host.frame);
      this.session.offClock(() => history.replayFrame());
    }
    if (hasReplayed) {
      control.travel.dropFuture();
      history.touch();
      history.dropFuture();
      this.onReturn();
    }
    core.tracer = this.tracer;
    if (control.travel.hasGap) this.barrier = LIMITS.gap;
    control.travel.forgetBefore(history.first);
    this.reloadSaved();
  }

  async takeChanges(paths: readonly string[]): Promise<void> {
    await this.reload(paths.filter((path) => this.saved.isNews(path)));
  }

  end(): void {
    [this.history, this.barrier] = [undefined, undefined];
  }

  // Between two steps the game is always in the present.
  raised(): void {}
  returnToPresent(): void {}
  missingFiles(): string[] {
    return [];
  }

  /** A frame has ended. Gives whether another has to run at once, and puts the game before that one. */
  private goesOn(history: History): boolean {
    const { control } = this.session;
    const { travel } = control;
    const back = control.endFrame();
    // The frame that has just ended may have pushed the oldest ones out.
    const oldest = Math.min(history.first ?? 0, this.running.host.frame - 1);
    if (back !== undefined && !history.rewind(Math.max(back, oldest))) travel.stray(`Cannot go back: ${this.refusal}`);
    if (!travel.isPast || this.running.host.quitting) return false;
    // A save reloads when the frame ends, also if that is in the past.
    return travel.trip !== undefined || this.session.interrupted.aborted || this.saved.changed.length === 0;
  }

  private startHistory(why: string): void {
    const { host } = this.running;
    [this.beginning, this.barrier, this.refusal] = [{ frame: host.frame, why }, undefined, undefined];
    this.session.control.travel.forgetBefore();
    const onRefusal = (reason: string): void => {
      this.refusal = reason;
    };
    const onCut = (frame: number): void => this.running.tell({ type: "cut", frame });
    if (this.history) this.history.beginAgain();
    else this.history = new History(host, { onRefusal, onCut });
  }

  private reloadSaved(): void {
    const paths = this.saved.take();
    if (paths.length > 0) void this.running.inTurn(() => this.reload(paths));
  }

  private async reload(paths: readonly string[]): Promise<void> {
    const { running, session } = this;
    if (paths.length === 0) return;
    // Lines run during a reload too, and are those of the new text.
    const putBack = session.sources.replace(paths);
    session.filesChanged();
    const outcomes = await running.reload(paths);
    for (const { name, error } of outcomes) {
      const script = error && running.host.engine.scripts.find(name);
      if (script?.live) for (const path of paths) if (script.sources.has(path)) putBack(path);
    }
    if (outcomes.length > 0) this.barrier = LIMITS.reload;
    session.filesChanged();
  }
}
