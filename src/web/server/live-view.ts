// A game under `trestle run` with pages on it. It does what their panels and timelines ask.
import type { EngineHost } from "../../engine/create-host.js";
import type { Manifest } from "../../engine/manifest.js";
import { messageOf } from "../../host/errors.js";
import type { RunningGame } from "../../play/running-game.js";
import { rerecord } from "../../play/timeline/rerecord.js";
import { Timeline } from "../../play/timeline/timeline.js";
import { type FedGame, Feed } from "../feed/feed.js";
import { describeProblem } from "../feed/problems.js";
import type { Viewer } from "../feed/viewer.js";
import type { EngineMessage, PageMessage, Problem } from "../protocol.js";
import { titleOf } from "../title.js";
import { CameraWatch } from "./camera-watch.js";
import { entityBoxes } from "./entity-boxes.js";
import { entitiesOf } from "./entity-rows.js";
import { retellHeld } from "./held-input.js";
import { Bookmark, Inspector } from "./inspector.js";
import type { Guest } from "./server.js";
import { timelineReport } from "./timeline-report.js";

export class LiveView implements FedGame {
  readonly feed = new Feed(this);
  private readonly inspector: Inspector;
  private readonly timeline: Timeline | undefined;
  private readonly bookmarks = new Map<Viewer, Bookmark>();
  private watch: CameraWatch | undefined;
  private paused = false;
  private stepsAsked = 0;
  /** The frames of the hosts before this one. */
  private earlierFrames = 0;
  /** How far a recording has got, while one is being made. */
  private recorded: number | undefined;
  private hasEnded = false;

  /** Make it before the game starts, so that it hears what the scripts say as they load. */
  constructor(
    private readonly running: RunningGame,
    hasTimeline: boolean,
  ) {
    this.inspector = new Inspector(running);
    this.timeline = hasTimeline ? this.makeTimeline() : undefined;
    let last: EngineHost | undefined;
    running.listen((event) => {
      if (event.type === "host") this.watch = new CameraWatch(event.host.engine);
      if (event.type === "host") [this.earlierFrames, last] = [this.earlierFrames + (last?.frame ?? 0), event.host];
      if (event.type === "host" || event.type === "reload") this.feed.introduceAgain();
    });
  }

  get host(): EngineHost {
    return this.running.host;
  }

  get title(): string {
    return titleOf(this.running.game);
  }

  get manifest(): Manifest {
    return this.running.game.manifest;
  }

  get hasPages(): boolean {
    return this.bookmarks.size > 0;
  }

  admit(send: (message: EngineMessage) => void): Guest {
    const viewer = this.feed.join(send);
    const bookmark = new Bookmark();
    this.bookmarks.set(viewer, bookmark);
    return {
      take: (message) => this.take(viewer, bookmark, message),
      leave: () => {
        this.bookmarks.delete(viewer);
        this.feed.leave(viewer);
      },
    };
  }

  /** Plays until the game quits or has had `frames`, of which dropped ones do not count. It ends in the present. */
  async play(interrupted: AbortSignal, frames: number | undefined): Promise<void> {
    const isDone = (): boolean => this.host.quitting || this.earlierFrames + this.host.frame === frames;
    try {
      await this.feed.play(() => interrupted.aborted || (!this.timeline?.rewind && isDone()));
    } finally {
      this.hasEnded = true;
      await this.running.inTurn(() => this.timeline?.returnToPresent());
    }
  }

  step(): boolean {
    if (this.timeline?.rewind) return this.timeline.replayFrame();
    if ((this.paused && this.stepsAsked === 0) || !this.running.step()) return false;
    this.stepsAsked = Math.max(this.stepsAsked - 1, 0);
    return true;
  }

  report(): void {
    const { timeline } = this;
    // An edit in the past takes the game elsewhere for a while, and may bring it back.
    if (timeline?.rewind && this.running.isBusy) return;
    for (const [viewer, bookmark] of this.bookmarks) {
      viewer.offer("report", () => ({
        type: "report",
        problems: this.problems(),
        inspection: {
          ...this.inspector.inspect(bookmark, this.paused && !timeline?.rewind?.isReplaying),
          timeline: timeline && timelineReport(timeline, this.recorded),
        },
      }));
    }
  }

  /** For a game that has moved in time. */
  retellHeld(): void {
    retellHeld(this.host.engine.features.input, this.bookmarks.keys());
  }

  annotate(viewer: Viewer): void {
    if (!this.watch || !this.bookmarks.get(viewer)?.showsBoxes) return;
    const entities = entitiesOf(this.host.engine);
    viewer.send({ type: "boxes", views: this.watch.cameras.map((camera) => entityBoxes(entities, camera)) });
  }

  private makeTimeline(): Timeline {
    return new Timeline(this.running, {
      moved: () => {
        this.feed.showPicture();
        setImmediate(() => this.hasEnded || this.report());
      },
      resumed: () => this.retellHeld(),
      refused: (reason) => this.tell("timeline", "The game cannot be rewound past this point", [reason]),
    });
  }

  private take(viewer: Viewer, bookmark: Bookmark, message: PageMessage): void {
    const { timeline } = this;
    if (this.hasEnded) return;
    switch (message.type) {
      case "pause":
        this.setPaused(message.paused);
        if (message.paused) timeline?.hold();
        else this.attend(timeline?.playOn());
        break;
      case "step":
        this.stepOnce();
        break;
      case "seek":
      case "skip":
        if (!timeline) break;
        this.setPaused(true);
        timeline.seek(message.type === "seek" ? message.frame : timeline.position + message.frames);
        return;
      case "record":
        if (timeline && this.recorded === undefined) void this.record(timeline, viewer);
        break;
      case "restart":
        if (timeline?.rewind) this.setPaused(false);
        this.attend(this.running.start());
        break;
      case "view":
        Object.assign(bookmark, { view: message.view, detailDue: 0 });
        break;
      case "unfold":
        Object.assign(bookmark, { opened: new Set(message.folds), detailDue: 0 });
        break;
      case "boxes":
        bookmark.showsBoxes = message.shown;
        if (message.shown) this.feed.showPicture();
        return;
      case "evaluate": {
        const evaluate = (): void => this.evaluate(message.script, message.code);
        this.attend(timeline ? timeline.atPrompt(evaluate) : this.running.inTurn(evaluate));
        return;
      }
      default:
        this.feed.take(viewer, message);
        return;
    }
    this.report();
  }

  private setPaused(paused: boolean): void {
    [this.paused, this.stepsAsked] = [paused, 0];
  }

  /** Through the past while there is any, and then into new frames. */
  private stepOnce(): void {
    const { timeline } = this;
    this.paused = true;
    if (timeline?.rewind && timeline.position < (timeline.kept?.history.end ?? 0)) timeline.seek(timeline.position + 1);
    else {
      this.attend(timeline?.playOn());
      this.stepsAsked++;
    }
  }

  /** Shows the result of work that takes its turn, or its failure. */
  private attend(work: Promise<void> | undefined): void {
    void work?.catch((error) => this.inspector.note("error", messageOf(error))).then(() => this.report());
  }

  private evaluate(script: string, code: string): void {
    this.inspector.note("asked", code, script);
    try {
      const answer = this.host.evaluate(script, code);
      if (answer) this.inspector.note("answered", answer);
    } catch (error) {
      this.inspector.note("error", messageOf(error));
    }
    this.feed.showPicture();
  }

  private async record(timeline: Timeline, viewer: Viewer): Promise<void> {
    this.recorded = 0;
    try {
      const { text, frames, notes } = await rerecord(await timeline.runSoFar(), (fraction) => {
        if (this.hasEnded || !this.bookmarks.has(viewer)) throw new Error("The page that asked for it has gone.");
        this.recorded = fraction;
      });
      const stem = this.title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["run"];
      const name = `${stem.join("-").slice(0, 60).toWellFormed()}-${frames}.json`;
      viewer.send({ type: "recording", name, text });
      this.tell("timeline", `Recorded ${frames.toLocaleString("en")} frames as ${name}`, notes);
    } catch (error) {
      this.tell("rejected", "Made no recording", [messageOf(error)]);
    } finally {
      this.recorded = undefined;
    }
  }

  private tell(kind: "timeline" | "rejected", headline: string, notes: readonly string[]): void {
    this.inspector.note(kind, headline);
    for (const note of notes) this.inspector.note("note", note);
  }

  private problems(): Problem[] {
    const { problems, host, game } = this.running;
    const { errors, history } = this.timeline?.kept ?? {};
    const raised = new Set(host.errors);
    return problems.map((error) => {
      const origin = errors?.of(error);
      const isKept = origin && history?.first !== undefined && origin.frame >= history.first;
      return {
        ...describeProblem(origin?.error ?? error, game.folder, !raised.has(error)),
        count: error.count,
        frameBefore: isKept ? origin.frame : undefined,
      };
    });
  }
}
