// The pages of a game under the debugger, whose server is in the adapter's process.
import type { RunningGame } from "../play/running-game.js";
import type { EngineMessage, StopNotice } from "../web/protocol.js";
import { LiveView } from "../web/server/live-view.js";
import type { Guest } from "../web/server/server.js";
import type { Launch } from "./launch.js";
import type { Follower, Session } from "./session.js";
import type { FromPage } from "./wire.js";

const ONLY_LOOKS = ["join", "got", "view", "unfold", "boxes"];

export class RemotePages implements Follower {
  readonly view: LiveView;
  /** A line of a page's prompt is about to run. */
  onPrompt: (() => void) | undefined;
  private readonly guests = new Map<number, Guest>();
  private notice: StopNotice | undefined;
  /** The pages that may have been too far behind for the latest report of this stop. */
  private unreported = new Set<number>();
  /** What may only be taken between frames, in its order. */
  private waiting: FromPage[] = [];

  /** Make it before the game starts. */
  constructor(
    running: RunningGame,
    private readonly session: Session,
    { port, open = true, noDebug = false }: Launch,
  ) {
    // The debugger has a history of its own, and two cannot move one game.
    this.view = new LiveView(running, noDebug);
    this.view.feed.clock = () => session.now();
    session.followers.push(this);
    const stopListening = running.listen(({ type }) => {
      if (type !== "host") return;
      session.link.send({ type: "serve", port, open });
      stopListening();
    });
  }

  stopped(notice: StopNotice | undefined): void {
    this.notice = notice;
    if (notice) {
      this.waiting = this.waiting.filter((each) => !this.takeWhileStopped(each));
      this.view.feed.showPicture();
      this.view.report();
      this.unreported = new Set(this.guests.keys());
    }
    for (const page of this.guests.keys()) this.send(page, { type: "debugger", stop: notice });
  }

  fromPage(message: FromPage): void {
    if (this.notice && this.takeWhileStopped(message)) return;
    // This may come in the middle of a frame, and a microtask does not.
    if (this.waiting.push(message) > 1) return;
    queueMicrotask(() => {
      for (const each of this.waiting.splice(0)) this.take(each);
    });
  }

  /** What only concerns what the page shows. Gives whether that is all there is to it. */
  private takeWhileStopped(from: FromPage): boolean {
    const { page, message } = from;
    const isShown = message.type === "visible" && message.visible;
    if (!ONLY_LOOKS.includes(message.type) && !isShown) return false;
    this.take(from);
    if (message.type === "view" || message.type === "unfold") this.unreported.add(page);
    if (message.type === "got" && message.channel === "report" && this.unreported.delete(page)) this.view.report();
    if (message.type === "join") {
      this.view.report();
      this.send(page, { type: "debugger", stop: this.notice });
    }
    return !isShown;
  }

  private take({ page, message }: FromPage): void {
    if (message.type === "evaluate") this.onPrompt?.();
    if (message.type === "join")
      this.guests.set(
        page,
        this.view.admit((each) => this.send(page, each)),
      );
    else if (message.type !== "leave") this.guests.get(page)?.take(message);
    else {
      this.guests.get(page)?.leave();
      this.guests.delete(page);
    }
  }

  private send(page: number, message: EngineMessage): void {
    this.session.link.send({ type: "page", page, message });
  }
}
