// What a game has done so far: its log, its events and its engine calls.
import { withHandleNames } from "../engine/inspect.js";
import type { SlotFunction } from "../host/api.js";
import type { Core } from "../host/core.js";
import { type Data, dataSize } from "../host/data.js";
import { MEGABYTE } from "../host/limits.js";
import type { LogEntry } from "../host/log.js";
import type { Copy, Stateful } from "../host/state/copy.js";
import type { Fn } from "../spec/model.js";
import { hostName, qualifiedName } from "../spec/names.js";
import { didYouMean } from "../spec/suggest.js";

export interface EmittedEvent {
  readonly name: string;
  readonly payload: Data;
  /** The script or plugin that emitted it, if one did. */
  readonly script: string | undefined;
  readonly frame: number;
}

export interface EngineCall {
  /** As in the spec, such as "timers.after" or "Entity.destroy". */
  readonly name: string;
  /** In order, with defaults filled in. A handle is a name such as "<Entity 7>", and a callback is "<function>". */
  readonly args: Data[];
  readonly script: string | undefined;
  readonly frame: number;
}

/** For the log, for the events, and for the calls of each function. A busy one does not crowd out the others. */
const TRACK_BYTES = 16 * MEGABYTE;
const ENTRY_BYTES = 64;
const OWN_INTERFACES = ["testing", "trestle_runner"];

/** Once full it refuses to be read, since a part of the entries would give a test a wrong answer. */
class Track<Entry> implements Stateful<readonly [readonly Entry[], number]> {
  private entries: Entry[] = [];
  private bytes = 0;

  constructor(readonly name: string) {}

  get isFull(): boolean {
    return this.bytes > TRACK_BYTES;
  }

  add(entry: Entry, content: Data): void {
    if (this.isFull) return;
    this.bytes += ENTRY_BYTES + dataSize(content);
    if (this.isFull) this.entries = [];
    else this.entries.push(entry);
  }

  read(): readonly Entry[] {
    if (!this.isFull) return this.entries;
    throw new RangeError(
      `the history of ${this.name} grew past ${TRACK_BYTES / MEGABYTE} MB and was dropped. ` +
        "Clear the history just before the frames that you want to look at.",
    );
  }

  save(): readonly [readonly Entry[], number] {
    return [this.entries.slice(), this.bytes];
  }

  load([entries, bytes]: readonly [readonly Entry[], number]): void {
    [this.entries, this.bytes] = [entries.slice(), bytes];
  }

  clear(): void {
    [this.entries, this.bytes] = [[], 0];
  }
}

/** @internal */
export class History {
  private readonly logged = new Track<LogEntry>("the log");
  private readonly emitted = new Track<EmittedEvent>("events");
  private readonly called = new Map<Fn, Track<EngineCall & { order: number }>>();
  private callsMade = 0;

  constructor(private readonly core: Core) {
    core.table.intercept((fn, call) => (OWN_INTERFACES.includes(fn.owner) ? call : this.watch(fn, call)));
  }

  addLog(entry: LogEntry): void {
    this.logged.add(entry, entry.message);
  }

  logs(containing = ""): LogEntry[] {
    return this.logged.read().filter(({ message }) => message.includes(containing));
  }

  events(name?: string): EmittedEvent[] {
    return this.emitted.read().filter((event) => name === undefined || event.name === name);
  }

  /** `name` may be spelt as any language spells it, so that one test function serves them all. */
  calls(name?: string): EngineCall[] {
    const isNamed = ([fn, track]: [Fn, Track<unknown>]): boolean =>
      name === undefined || name === track.name || name === qualifiedName(fn, hostName);
    const tracks = [...this.called].filter(isNamed).map(([, track]) => track);
    if (name !== undefined && tracks.length === 0) {
      const known = [...this.called.values()].map((track) => track.name);
      const hint = didYouMean(name, known) || ' Name it with its interface, as in "timers.after".';
      throw new RangeError(`there is no engine function ${JSON.stringify(name)}.${hint}`);
    }
    const calls = tracks.flatMap((track) => track.read()).sort((a, b) => a.order - b.order);
    return calls.map(({ order: _, ...call }) => call);
  }

  clear(): void {
    for (const track of this.tracks) track.clear();
  }

  save(copy: Copy): void {
    copy.members(this.tracks);
  }

  private get tracks(): Track<unknown>[] {
    return [this.logged, this.emitted, ...this.called.values()];
  }

  private watch(fn: Fn, call: SlotFunction): SlotFunction {
    const { core } = this;
    const track = this.called.get(fn) ?? new Track(qualifiedName(fn));
    this.called.set(fn, track);
    const { name } = track;
    const copy = (value: unknown): Data => {
      if (typeof value === "function" && !core.handles.typeOf(value)) return "<function>";
      return withHandleNames(core, value);
    };
    const recorded: SlotFunction = (...given) => {
      if (!track.isFull) {
        const args = (fn.async ? given.slice(0, -1) : given).map(copy);
        track.add({ name, args, script: core.script, frame: core.frame, order: this.callsMade++ }, args);
      }
      return call(...given);
    };
    if (name !== "events.emit") return recorded;
    return (name, payload) => {
      recorded(name, payload);
      const event = { name: name as string, payload: copy(payload), script: core.script, frame: core.frame };
      this.emitted.add(event, [event.name, event.payload]);
    };
  }
}
