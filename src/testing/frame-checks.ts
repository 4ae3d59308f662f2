// A checksum of what each frame showed, emitted and logged. Recordings hold these, so they must never change.
import { crc32 } from "node:zlib";
import type { Engine } from "../engine/engine.js";
import type { Data } from "../host/data.js";
import type { LogEntry } from "../host/log.js";
import { qualifiedName } from "../spec/names.js";
import type { Aspect } from "./recording.js";

const CHECK_MASK = 0xffff;

/** @internal */
export class FrameChecks {
  private events = 0;
  private log = 0;
  private readonly removers: (() => void)[];

  /** `onFrame` runs at the end of each frame. What the script `bystander` emits and logs is no part of the game. */
  constructor(
    private readonly engine: Engine,
    onFrame: (checks: Record<Aspect, number>, frame: number) => void,
    private readonly bystander?: string,
  ) {
    const { core, loop, features } = engine;
    this.removers = [
      core.table.intercept((fn, call) => {
        if (qualifiedName(fn) !== "events.emit") return call;
        return (name, payload) => {
          if (this.counts(core.script)) this.events = crc32(canonical([name, payload] as Data), this.events);
          return call(name, payload);
        };
      }),
      loop.on("end", () => {
        const [screen, events, log] = [crc32(features.screen.pixels), this.events, this.log];
        [this.events, this.log] = [0, 0];
        onFrame({ screen: screen & CHECK_MASK, events: events & CHECK_MASK, log: log & CHECK_MASK }, core.frame);
      }),
    ];
  }

  /** The owner passes on each line of the log. */
  addLog({ message, script }: LogEntry): void {
    if (this.counts(script)) this.log = crc32(`${message}\n`, this.log);
  }

  stop(): void {
    for (const remove of this.removers.splice(0)) remove();
  }

  private counts(script: string | undefined): boolean {
    return this.engine.core.inFrame && (script === undefined || script !== this.bystander);
  }
}

/** The order of a map's keys is its language's business, and no difference. */
function canonical(data: Data): string {
  if (typeof data === "string") return JSON.stringify(data);
  if (data instanceof Uint8Array) return `<${data.join()}>`;
  if (Array.isArray(data)) return `[${data.map(canonical).join()}]`;
  if (typeof data !== "object" || data === null) return String(data);
  const keys = Object.keys(data).sort();
  return `{${keys.map((key) => canonical([key, data[key] as Data])).join()}}`;
}
