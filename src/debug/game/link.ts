// The game's line to the adapter. Nothing here needs the event loop, which a stopped script holds up.
import { writeSync } from "node:fs";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { type FromGame, PIPES, packet, type ToGame } from "../wire.js";

export class Link {
  private readonly port: MessagePort;
  /** How many messages the listener has posted. */
  private readonly posted = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private seen = 0;

  constructor(private readonly take: (message: ToGame) => void) {
    const { port1, port2: port } = new MessageChannel();
    this.port = port1.on("message", take);
    const workerData = { port, posted: this.posted };
    new Worker(new URL("./listener.js", import.meta.url), { workerData, transferList: [port] }).unref();
  }

  /** Takes what has come. It is cheap enough for every line of a script. */
  poll(): void {
    if (this.posted[0] !== this.seen) this.takeUntil(() => false, false);
  }

  /** Blocks the thread, and takes one message after another. */
  waitUntil(isDone: () => boolean): void {
    this.takeUntil(isDone, true);
  }

  send(message: FromGame): void {
    const bytes = packet(message);
    try {
      for (let at = 0; at < bytes.length; ) at += writeSync(PIPES.fromGame, bytes, at);
    } catch {
      // The adapter has gone, and the listener is about to say so.
    }
  }

  event(event: string, body?: object): void {
    this.send({ type: "event", event, body });
  }

  private takeUntil(isDone: () => boolean, waits: boolean): void {
    while (!isDone()) {
      const count = Atomics.load(this.posted, 0);
      const got = receiveMessageOnPort(this.port);
      if (got) this.take(got.message);
      else {
        this.seen = count;
        if (!waits) return;
        Atomics.wait(this.posted, 0, count);
      }
    }
  }
}
