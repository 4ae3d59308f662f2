// The frame in which each error was first raised.
import type { ScriptError } from "../../host/errors.js";

export interface Origin {
  readonly frame: number;
  /** A replay raises it anew. This is the object of the first time, by which its lines of source are remembered. */
  readonly error: ScriptError;
}

export class ErrorOrigins {
  private all: Origin[] = [];
  private readonly byError = new WeakMap<ScriptError, Origin>();

  get frames(): number[] {
    return this.all.map(({ frame }) => frame);
  }

  of(error: ScriptError): Origin | undefined {
    return this.byError.get(error);
  }

  add(error: ScriptError, frame: number): void {
    const known = this.all.find((origin) => origin.frame === frame && origin.error.stack === error.stack);
    const origin = known ?? { frame, error };
    if (!known) this.all.push(origin);
    this.byError.set(error, origin);
  }

  /** Forgets the frames outside these bounds, of which `end` is outside too. */
  keepBetween(first: number, end: number): void {
    this.all = this.all.filter(({ frame }) => frame >= first && frame < end);
  }
}
