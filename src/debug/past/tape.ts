// Places inside frames, which a replay can find again. Counting every line would slow every frame, so a frame counts
// only the events that the debugger wants anyway. From its first stop on, it counts them all.
import type { Filter } from "../../host/debug/debuggee.js";
import { ALL_EVENTS, passes, type ScriptEvent } from "../events.js";

/** In a frame: `filtered` events that pass the filter, and then `further` ones of any kind. With none, its start. */
export interface Mark {
  readonly frame: number;
  readonly filter: Filter;
  readonly filtered: number;
  readonly further: number;
  /** What happened there, to tell whether a replay has gone the same way. */
  readonly event: ScriptEvent | undefined;
}

/** Something to do whenever a replay gets to a place. */
export interface Note {
  readonly mark: Mark;
  reached(): void;
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export class Tape {
  /** Events have been missed in this frame, so `here` stays at the last place before that. */
  isLost = false;
  /** A note of this frame was not where it should be, or has found the game changed. */
  hasStrayed = false;
  private position: Mutable<Mark> | undefined;
  private countsAll = false;
  /** In the order of their making. */
  private notes: Note[] = [];
  /** This frame's notes that are yet to come, with how far each is. */
  private ahead: { readonly note: Note; filtered: number; further: number }[] = [];

  /** There is none between frames. */
  get frame(): number | undefined {
    return this.position?.frame;
  }

  /** The events that it has to be given, and no others. */
  get filter(): Filter | undefined {
    return this.position && (this.countsAll ? ALL_EVENTS : this.position.filter);
  }

  get here(): Mark | undefined {
    return this.position && { ...this.position };
  }

  /** `passing` are notes for this one run of the frame. */
  begin(frame: number, wanted: Filter, passing: readonly Note[]): void {
    const notes = [...this.notes, ...passing].filter(({ mark }) => mark.frame === frame);
    this.ahead = notes.map((note) => ({ note, filtered: note.mark.filtered, further: note.mark.further }));
    this.position = {
      frame,
      filter: notes.length > 0 ? ALL_EVENTS : wanted,
      filtered: 0,
      further: 0,
      event: undefined,
    };
    this.isLost = this.hasStrayed = this.countsAll = false;
    this.arrive();
  }

  count(event: ScriptEvent): void {
    const { position } = this;
    if (!position || this.isLost) return;
    position[this.countsAll ? "further" : "filtered"]++;
    position.event = event;
    for (const each of this.ahead) {
      if (each.filtered === 0) each.further--;
      else if (passes(each.note.mark.filter, event)) each.filtered--;
    }
  }

  /** Does what is noted for the event that was last counted. */
  arrive(): void {
    if (this.ahead.length === 0) return;
    const due = this.ahead.filter(({ filtered, further }) => filtered + further === 0);
    this.ahead = this.ahead.filter((each) => !due.includes(each));
    for (const { note } of due) {
      if (JSON.stringify(note.mark.event) === JSON.stringify(this.position?.event)) note.reached();
      else this.hasStrayed = true;
    }
  }

  /** From now on it needs all events. `isAtEvent` tells whether it knows exactly where that is. */
  widen(isAtEvent: boolean): void {
    this.isLost ||= !isAtEvent && this.position !== undefined && this.filter !== ALL_EVENTS;
    this.countsAll = true;
  }

  /** Gives whether the frame went as it did before. `isWhole` tells whether it was given all of the frame's events. */
  end(isWhole: boolean): boolean {
    const isSame = !this.hasStrayed && (!isWhole || this.ahead.length === 0);
    [this.position, this.ahead] = [undefined, []];
    return isSame;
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
}
