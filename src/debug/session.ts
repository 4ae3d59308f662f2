// One session, in the game's process: from the launch, through each stop, to the end.
import type { Engine } from "../engine/engine.js";
import { place } from "../host/errors.js";
import type { LogEntry } from "../host/log.js";
import type { StopNotice } from "../web/protocol.js";
import { Breakpoints } from "./breakpoints/breakpoints.js";
import { Control, type Keeper } from "./control.js";
import { Conversation } from "./conversation.js";
import { Dialect, THREAD } from "./dialect.js";
import type { Cause } from "./events.js";
import { Link } from "./game/link.js";
import type { Launch, Program } from "./launch.js";
import { answer } from "./requests.js";
import { GamePaths } from "./sources/paths.js";
import { Sources } from "./sources/sources.js";
import { Stop } from "./stop/stop.js";
import type { FromPage, ToGame } from "./wire.js";

const WHY: Record<Cause["reason"], string> = {
  entry: "the first line",
  pause: "paused",
  step: "a step",
  breakpoint: "a breakpoint",
  exception: "an error",
};
const CHANGED_PAST = "That may have changed the game, so it goes on from here, and what came later is dropped.";

/** What follows a session's game. */
export interface Follower {
  /** Without a notice, the game goes on. */
  stopped?(notice: StopNotice | undefined): void;
  fromPage?(message: FromPage): void;
}

export class Session implements Keeper {
  readonly link = new Link((message) => this.take(message));
  readonly conversation: Conversation = new Conversation(this.link, (request) => answer(this, request));
  readonly dialect = new Dialect();
  readonly sources = new Sources();
  readonly breakpoints = new Breakpoints(this.sources, (breakpoint) =>
    this.link.event("breakpoint", { reason: "changed", breakpoint: this.dialect.breakpoint(breakpoint) }),
  );
  readonly control: Control = new Control(this.breakpoints, this);
  readonly followers: Follower[] = [];
  /** There is one while the game is stopped. */
  stop: Stop | undefined;
  /** That of the running host. */
  engine: Engine | undefined;
  private launched: { readonly launch: Launch; readonly program: Program } | undefined;
  private isConfigured = false;
  private idleMs = 0;
  private readonly ending = new AbortController();
  private wake = (): void => undefined;

  /** `find` throws if there is no such program. */
  constructor(private readonly find: (launch: Launch, session: Session) => Promise<Program>) {}

  /** The game is to end. */
  get interrupted(): AbortSignal {
    return this.ending.signal;
  }

  /** Runs what the client launches, once it has set its breakpoints. Gives whether nothing failed. */
  async run(): Promise<boolean> {
    while (!this.interrupted.aborted && !(this.launched && this.isConfigured)) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (!this.launched || this.interrupted.aborted) return true;
    const { launch, program } = this.launched;
    if (!launch.noDebug) await this.sources.prepareFor(program.scripts);
    await this.conversation.hurry();
    if (this.interrupted.aborted) return true;
    if (launch.stopOnEntry) this.control.pause("entry");
    this.filesChanged();
    return program.run();
  }

  async launch(launch: Launch): Promise<void> {
    const program = await this.find(launch, this);
    this.launched = { launch, program };
    this.sources.paths = new GamePaths(program.root);
    this.wake();
  }

  get isLaunched(): boolean {
    return this.launched !== undefined;
  }

  configured(): void {
    this.isConfigured = true;
    this.wake();
  }

  /** The files, or the code that runs, may be others now. */
  filesChanged(): void {
    this.noteLoaded();
    this.breakpoints.placeAgain();
    this.control.refilter();
  }

  private noteLoaded(): void {
    for (const { sources } of this.engine?.scripts.all ?? []) this.sources.noteLoaded(sources);
  }

  poll(): void {
    this.link.poll();
  }

  hold(cause: Cause): void {
    const { control } = this;
    this.noteLoaded();
    this.stop = new Stop(cause, control, () => {
      if (!control.travel.isPast) return;
      control.travel.dropFuture();
      this.print(CHANGED_PAST);
    });
    const [top] = control.stack;
    const where = top && place({ file: top.file, line: this.sources.inEditor(top.file).lineOf(top.line) });
    if (cause.reason === "breakpoint" && cause.text) this.print(`${where}: ${cause.text}`, "stderr");
    const notice = { place: where ?? "the end of a frame", why: cause.text ?? WHY[cause.reason] };
    for (const follower of this.followers) follower.stopped?.(notice);
    this.announce(cause);
    this.offClock(() => this.link.waitUntil(() => !this.stop));
    for (const follower of this.followers) follower.stopped?.(undefined);
  }

  /** In milliseconds. It stands still while the game is stopped or repeats itself. */
  now(): number {
    return performance.now() - this.idleMs;
  }

  offClock(work: () => void): void {
    const before = this.now();
    work();
    this.idleMs = performance.now() - before;
  }

  announce(cause: Cause): void {
    // Not in the thread's name: VS Code hides that of a lone thread, and nvim-dap asks for it only once.
    const description = this.engine && `Frame ${this.engine.core.frame}: ${WHY[cause.reason]}`;
    this.link.event("stopped", { ...cause, description, threadId: THREAD, allThreadsStopped: true });
  }

  print(text: string, category: "console" | "stdout" | "stderr" = "console"): void {
    this.link.event("output", { category, output: `${text}\n` });
  }

  printLog({ level, message }: LogEntry): void {
    this.print(message, level === "info" ? "stdout" : "stderr");
  }

  private take(message: ToGame): void {
    if (message.type === "page") for (const follower of this.followers) follower.fromPage?.(message);
    else if (message.type === "end") this.end();
    else this.conversation.take(message.request);
  }

  private end(): void {
    this.control.end();
    this.ending.abort();
    this.stop = undefined;
    this.wake();
  }
}
