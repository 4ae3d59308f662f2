// Places inside frames, which a replay can find again. Counting every line would slow every frame, so a frame counts
// only the events that the debugger wants anyway. A replay then asks for the same ones, stretch by stretch.
import type { Filter } from "../../host/debug/debuggee.js";
import { isSameFilter, joinFilters, passes, type ScriptEvent } from "../events.js";

/** So many events that pass one filter. */
interface Stretch {
  readonly filter: Filter;
  readonly count: number;
}

/** A frame's start, or the event at the end of these stretches. */
export interface Mark {
  readonly frame: number;
  readonly stretches: readonly Stretch[];
  /** What happened there, to tell whether a replay has gone the same way. */
  readonly event: ScriptEvent | undefined;
}

/** Something to do whenever a replay gets to a place. */
export interface Note {
  readonly mark: Mark;
  reached(): void;
}

/** A note of this frame that is yet to come, with what is left of the way to it. */
interface Ahead {
  readonly note: Note;
  readonly way: { readonly filter: Filter; count: number }[];
}

export class Tape {
  /** There is none between frames. */
  frame: number | undefined;
  /** The events that it has to be given, and no others. */
  filter: Filter | undefined;
  /** The filter has changed between two events, so `here` stays at the last place before that. */
  isLost = false;
  private wanted: Filter | undefined;
  private stretches: Stretch[] = [];
  /** The events since the last of them. */
  private counted = 0;
  private event: ScriptEvent | undefined;
  /** In the order of their making. */
  private notes: Note[] = [];
  private ahead: Ahead[] = [];

  get here(): Mark | undefined {
    const { frame, filter, counted: count, stretches, event } = this;
    if (frame === undefined || !filter) return undefined;
    return { frame, stretches: count > 0 ? [...stretches, { filter, count }] : stretches, event };
  }

  /** `passing` are notes for this one run of the frame. Call `arrive` next. */
  begin(frame: number, wanted: Filter, passing: readonly Note[]): void {
    const notes = [...this.notes, ...passing].filter(({ mark }) => mark.frame === frame);
    this.ahead = notes.map((note) => ({ note, way: note.mark.stretches.map((stretch) => ({ ...stretch })) }));
    [this.frame, this.wanted, this.stretches, this.counted] = [frame, wanted, [], 0];
    [this.isLost, this.event] = [false, undefined];
    this.refilter();
  }

  /** `isAtEvent` tells whether it knows exactly where the script is. */
  want(wanted: Filter, isAtEvent: boolean): void {
    if (!this.wanted || isSameFilter(wanted, this.wanted)) return;
    this.wanted = wanted;
    this.refilter();
    this.isLost ||= !isAtEvent;
  }

  count(event: ScriptEvent): void {
    if (this.frame === undefined) return;
    if (!this.isLost) [this.counted, this.event] = [this.counted + 1, event];
    let hasTurned = false;
    for (const { way } of this.ahead) {
      const [stretch] = way;
      if (!stretch || !passes(stretch.filter, event) || --stretch.count > 0) continue;
      way.shift();
      hasTurned = true;
    }
    if (hasTurned) this.refilter();
  }

  /** Does what is noted for this place. Gives false if that is not the place that it was. */
  arrive(event: ScriptEvent | undefined): boolean {
    for (;;) {
      const index = this.ahead.findIndex(({ way }) => way.length === 0);
      if (index < 0) return true;
      const [{ note }] = this.ahead.splice(index, 1) as [Ahead];
      if (JSON.stringify(note.mark.event) !== JSON.stringify(event)) return false;
      note.reached();
    }
  }

  /** Gives whether it has come to all of the frame's notes. */
  end(): boolean {
    const isWhole = this.ahead.length === 0;
    [this.frame, this.filter, this.wanted, this.ahead] = [undefined, undefined, undefined, []];
    return isWhole;
  }

  /** Between frames it does nothing. */
  note(reached: () => void): void {
    const mark = this.here;
    if (mark) this.notes.push({ mark, reached });
  }

  /** The game takes another way from here, which is in this frame or at its end. */
  dropFuture(frame: number): void {
    const ahead = new Set(this.ahead.map(({ note }) => note));
    this.notes = this.notes.filter((note) => note.mark.frame <= frame && !ahead.has(note));
    this.ahead = [];
  }

  forgetBefore(frame: number): void {
    if (this.notes.length > 0) this.notes = this.notes.filter(({ mark }) => mark.frame >= frame);
  }

  private refilter(): void {
    [this.stretches, this.counted] = [[...(this.here?.stretches ?? [])], 0];
    this.filter = this.ahead.reduce((all, { way }) => joinFilters(all, way[0]?.filter ?? all), this.wanted as Filter);
  }
}
