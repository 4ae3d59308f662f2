// The client's end of a session. It never runs a script, so it answers whatever becomes of the game's process.
import { type ChildProcess, spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import {
  type ForPages,
  type FromGame,
  GRACE_MS,
  PIPES,
  packet,
  packetReader,
  type Request,
  type ToGame,
} from "../wire.js";
import { framed, messageReader } from "./framing.js";

/** A process that the game has started may hold its output open. */
const LAST_OUTPUT_MS = 200;

/** What serves the page, for a game that has one. */
export interface Pages {
  take(message: ForPages): void;
  close(): Promise<void>;
}

export class Adapter {
  private readonly game: ChildProcess;
  private readonly pages: Pages;
  /** Resolves once the game's process has gone, and the client knows. */
  private readonly gone: Promise<void>;
  private readonly unanswered = new Map<number, Request>();
  private lastSeq = 0;
  private lastRequest = 0;
  private isEnding = false;
  private hasEnded = false;
  private hasFailed = false;
  private finish = (): void => undefined;

  /** `command` starts the game's process, after the path of Node. */
  constructor(
    command: readonly string[],
    private readonly output: Writable,
    makePages: (adapter: Adapter) => Pages,
  ) {
    this.pages = makePages(this);
    const game = spawn(process.execPath, [...process.execArgv, ...command], {
      stdio: ["ignore", "pipe", "pipe", "pipe", "pipe"],
      windowsHide: true,
    });
    this.game = game;
    for (const category of ["stdout", "stderr"] as const) {
      game[category]?.setEncoding("utf8").on("data", (text) => this.print(text, category));
    }
    game.stdio[PIPES.toGame]?.on("error", () => undefined); // "exit" follows
    game.stdio[PIPES.fromGame]?.on(
      "data",
      packetReader<FromGame>((message) => this.hear(message)),
    );
    this.gone = new Promise<void>((resolve) => {
      game.once("error", (error) => resolve(this.fail(`The game's process failed: ${error.message}`)));
      game.once("exit", () => setTimeout(resolve, LAST_OUTPUT_MS).unref());
      game.once("close", () => resolve());
    }).then(() => this.ended());
  }

  /** Resolves when the client has gone, or `leave` has been called, and the game has ended. */
  async serve(input: Readable): Promise<void> {
    const refuse = (why: string): void => this.respond({ seq: 0, command: "" }, undefined, why);
    input.on(
      "data",
      messageReader((message) => this.take(message), refuse),
    );
    input.on("end", () => this.leave()).on("error", () => this.leave());
    await new Promise<void>((resolve) => {
      this.finish = resolve;
    });
    input.destroy();
  }

  /** Ends the game and then the session. `request` is answered in between. */
  leave(request?: Request): void {
    this.endGame();
    void this.gone.then(() => {
      if (request) this.respond(request);
      this.finish();
    });
  }

  /** Ends a game that cannot go on. */
  fail(why: string): void {
    this.print(`${why}\n`, "stderr");
    this.hasFailed = true;
    this.endGame();
  }

  private endGame(): void {
    if (this.isEnding) return;
    this.isEnding = true;
    this.tellGame({ type: "end" });
    setTimeout(() => this.game.kill("SIGKILL"), GRACE_MS).unref();
  }

  tellGame(message: ToGame): void {
    if (!this.hasEnded) (this.game.stdio[PIPES.toGame] as Writable).write(packet(message));
  }

  print(output: string, category: "console" | "stdout" | "stderr"): void {
    this.send({ type: "event", event: "output", body: { category, output } });
  }

  private take(message: unknown): void {
    const { seq, type, command, arguments: given } = Object(message) as Record<string, unknown>;
    const request = { seq: typeof seq === "number" ? seq : 0, command: typeof command === "string" ? command : "" };
    if (type !== "request" || request.seq !== seq || request.command !== command) {
      this.respond(request, undefined, 'A request has the `type` "request", a number as `seq`, and a `command`.');
    } else if (command === "disconnect") this.leave(request);
    else if (command === "terminate") {
      this.respond(request);
      this.endGame();
    } else if (this.hasEnded) this.answerForGame(request);
    else {
      // By a number of our own, since a client may use one twice.
      this.unanswered.set(++this.lastRequest, request);
      this.tellGame({ type: "request", request: { ...request, seq: this.lastRequest, arguments: given } });
    }
  }

  private hear(message: FromGame): void {
    if (message.type === "event") this.send(message);
    else if (message.type !== "response") this.pages.take(message);
    else {
      this.respond(this.unanswered.get(message.seq) as Request, message.body, message.error);
      this.unanswered.delete(message.seq);
    }
  }

  private async ended(): Promise<void> {
    const { exitCode, signalCode, stdio } = this.game;
    this.hasEnded = true;
    for (const stream of stdio) stream?.destroy();
    for (const request of this.unanswered.values()) this.answerForGame(request);
    if (signalCode) {
      const fate = this.game.killed ? "did not end, and was killed" : `ended with ${signalCode}`;
      this.print(`The game's process ${fate}. Look for the cause in a native plugin or one of the apis.\n`, "stderr");
    }
    await this.pages.close();
    this.send({ type: "event", event: "exited", body: { exitCode: this.hasFailed ? 1 : (exitCode ?? 1) } });
    this.send({ type: "event", event: "terminated" });
  }

  /** Clients ask for the threads at any time, and a short game may have ended by then. */
  private answerForGame(request: Request): void {
    if (request.command === "threads") this.respond(request, { threads: [] });
    else this.respond(request, undefined, "The game has ended.");
  }

  private respond({ seq, command }: Request, body?: object, error?: string): void {
    const outcome = error === undefined ? { success: true, body } : { success: false, message: error, body: {} };
    this.send({ type: "response", request_seq: seq, command, ...outcome });
  }

  private send(message: object): void {
    this.output.write(framed({ seq: ++this.lastSeq, ...message }));
  }
}
