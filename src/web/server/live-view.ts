// A game under `trestle run` with pages on it. It does what their side panels ask.
import type { EngineHost } from "../../engine/create-host.js";
import { messageOf } from "../../host/errors.js";
import type { RunningGame } from "../../play/running-game.js";
import { type FedGame, Feed } from "../feed/feed.js";
import { describeProblem } from "../feed/problems.js";
import type { Viewer } from "../feed/viewer.js";
import type { EngineMessage, PageMessage, Problem } from "../protocol.js";
import { titleOf } from "../title.js";
import { Bookmark, Inspector } from "./inspector.js";
import type { Guest } from "./server.js";

export class LiveView implements FedGame {
  readonly feed = new Feed(this);
  private readonly inspector: Inspector;
  private readonly bookmarks = new Map<Viewer, Bookmark>();
  private paused = false;
  private stepsAsked = 0;

  /** Make it before the game starts, so that it hears what the scripts say as they load. */
  constructor(private readonly running: RunningGame) {
    this.inspector = new Inspector(running);
    running.listen(({ type }) => {
      if (type === "host" || type === "reload") this.feed.introduceAgain();
    });
  }

  get host(): EngineHost {
    return this.running.host;
  }

  get title(): string {
    return titleOf(this.running.game);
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

  step(): boolean {
    if ((this.paused && this.stepsAsked === 0) || !this.running.step()) return false;
    this.stepsAsked = Math.max(this.stepsAsked - 1, 0);
    this.inspector.measure();
    return true;
  }

  report(): void {
    for (const [viewer, bookmark] of this.bookmarks) {
      viewer.offer("report", () => ({
        type: "report",
        problems: this.problems(),
        inspection: this.inspector.inspect(bookmark, this.paused),
      }));
    }
  }

  private take(viewer: Viewer, bookmark: Bookmark, message: PageMessage): void {
    switch (message.type) {
      case "pause":
        this.paused = message.paused;
        this.stepsAsked = 0;
        break;
      case "step":
        this.paused = true;
        this.stepsAsked++;
        break;
      case "restart":
        this.running.start().catch((error) => this.inspector.note("error", messageOf(error)));
        break;
      case "view":
        Object.assign(bookmark, { view: message.view, detailDue: 0 });
        break;
      case "evaluate":
        this.evaluate(message.script, message.code);
        break;
      default:
        this.feed.take(viewer, message);
        return;
    }
    this.report();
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

  private problems(): Problem[] {
    const { problems, host, game } = this.running;
    const raised = new Set(host.errors);
    return problems.map((error) => describeProblem(error, game.folder, !raised.has(error)));
  }
}
