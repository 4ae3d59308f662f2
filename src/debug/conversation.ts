// Gives each request its one response, in the order of asking.
import { messageOf } from "../host/errors.js";
import type { Link } from "./game/link.js";
import type { Request } from "./wire.js";

/** A promise only until `hurry` has ended. */
export type Body = object | undefined | Promise<object | undefined>;

export class Conversation {
  /** Each request is answered at once, since the game may be holding up the event loop. */
  isHurried = false;
  private turns: Promise<void> = Promise.resolve();
  private next: (() => void) | undefined;

  /** `answer` throws what the client is to be told. */
  constructor(
    private readonly link: Link,
    private readonly answer: (request: Request) => Body,
  ) {}

  take(request: Request): void {
    if (this.isHurried) this.respond(request);
    else this.turns = this.turns.then(() => this.respond(request));
  }

  /** Lets the requests that are waiting have their turns first. */
  async hurry(): Promise<void> {
    for (let last: Promise<void> | undefined; last !== this.turns; await last) last = this.turns;
    this.isHurried = true;
  }

  /** For what has to follow the response to the request that is being answered. */
  afterwards(action: () => void): void {
    this.next = action;
  }

  private respond(request: Request): Promise<void> | undefined {
    const { seq } = request;
    const refuse = (error: unknown): void => this.link.send({ type: "response", seq, error: messageOf(error) });
    const send = (body: object | undefined): void => {
      const { next } = this;
      this.next = undefined;
      this.link.send({ type: "response", seq, body });
      next?.();
    };
    try {
      const body = this.answer(request);
      return body instanceof Promise ? body.then(send, refuse) : void send(body);
    } catch (error) {
      return void refuse(error);
    }
  }
}
