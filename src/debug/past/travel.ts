// Where in time the game is. Up to the furthest place that it has been, it only repeats itself.
import type { Filter } from "../../host/debug/debuggee.js";
import type { GameFrame } from "../../host/debug/stack.js";
import type { Breakpoints } from "../breakpoints/breakpoints.js";
import type { HitCount } from "../breakpoints/hit-count.js";
import type { ScriptEvent } from "../events.js";
import { likenessOf } from "./likeness.js";
import { type Mark, Tape } from "./tape.js";
import { type Goal, Trip } from "./trip.js";

/** What can run its frames again: a game, or a test, which is one long frame. */
export interface Reel {
  /** The earliest frame that can, if any can. */
  readonly first: number | undefined;
  /** Why nothing before that can, as a sentence. */
  readonly limit: string;
  /** Tells whether what runs from now on has run before, so that its log and its saves are not new. */
  repeats(isRepeat: boolean): void;
  /** Whether an error of this script is meant to happen. */
  expects?(message: string, script: string): boolean;
}

interface Traveller {
  stack(): readonly GameFrame[];
  say(text: string): void;
  /** The game is not where it should be, and has to stop. */
  strayed(): void;
}

const BETWEEN_FRAMES = "This code runs while scripts load or end, or between frames, so it cannot run again.";
const LOST =
  "The game was interrupted inside a long call, at a place that it cannot find again. It goes back from the last place that it knows, and what came after that will run anew.";
const STRAYED =
  "The game did not repeat itself, so it goes on from here. The cause may be a condition or a watch that changes something, a file that was saved, or one of the apis.";

export class Travel {
  readonly tape = new Tape();
  trip: Trip | undefined;
  reel: Reel | undefined;
  /** A change by hand in this frame cannot be made again, so no replay can lead through the frame. */
  hasGap = false;
  /** While the game is in the past: the furthest place that it has been. */
  private present: Mark | undefined;
  /** Those that have begun since the last frame. */
  private readonly newCounts: HitCount[] = [];
  private lastFrame = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly breakpoints: Breakpoints,
    private readonly traveller: Traveller,
  ) {}

  get isPast(): boolean {
    return this.present !== undefined;
  }

  /** During a stop. Gives whether the game is to leave it. Otherwise it has said why not. */
  goBack(goal: Goal): boolean {
    const { reel, tape, traveller } = this;
    const { here } = tape;
    if (!here || reel?.first === undefined || reel.first > here.frame) {
      traveller.say(`Cannot go back. ${here && reel ? reel.limit : BETWEEN_FRAMES}`);
      return false;
    }
    if (tape.isLost) traveller.say(LOST);
    const likeness = tape.isLost ? undefined : likenessOf(traveller.stack());
    this.present ??= here;
    this.trip = new Trip(here, reel.first, goal, () => {
      if (likeness !== undefined && likeness !== likenessOf(traveller.stack())) this.stray(STRAYED);
    });
    reel.repeats(true);
    return true;
  }

  /** The trip is over. */
  land(wasPaused: boolean): void {
    if (this.trip?.isAtLimit && !wasPaused) this.traveller.say(`This is as far back as it goes. ${this.reel?.limit}`);
    this.trip = undefined;
    for (const hits of this.breakpoints.hitCounts) if (hits.isEarly) this.countFromHere(hits);
  }

  countFromHere(hits: HitCount): void {
    const { frame } = this.tape;
    hits.begin(frame);
    if (frame === undefined) this.newCounts.push(hits);
    this.tape.note(() => hits.isEarly && hits.begin(frame));
  }

  /** Something has been done by hand, which `redo` does again whenever a replay gets here. */
  noteChange(redo: () => void): void {
    this.hasGap ||= this.tape.isLost;
    if (!this.tape.isLost) this.tape.note(redo);
  }

  /** Makes this place the present. */
  dropFuture(): void {
    this.tape.dropFuture(this.lastFrame);
    this.returned();
  }

  /** `wanted` are the events that the debugger asks for when it is not on a trip. */
  beginFrame(frame: number, wanted: Filter): void {
    const { trip, present } = this;
    if (frame <= this.lastFrame) for (const hits of this.breakpoints.hitCounts) hits.rewind(frame);
    [this.lastFrame, this.hasGap] = [frame, false];
    // A search may get as far as the present, and is not back there yet.
    const reached = (): void => void ((!this.trip || this.trip.isAtLimit) && this.returned());
    const notes = [...(trip?.notes ?? []), ...(present ? [{ mark: present, reached }] : [])];
    this.tape.begin(frame, trip ? { ...wanted, everyLine: trip.needsEveryLine(frame) } : wanted, notes);
    this.arrive(undefined);
    for (const hits of this.newCounts.splice(0)) this.countFromHere(hits);
  }

  /** Does what is noted for the event that the tape has just counted. */
  arrive(event: ScriptEvent | undefined): void {
    if (!this.tape.arrive(event)) this.stray(STRAYED);
  }

  /** Gives the frame to go back to, if there is one. With "pause" a search ends early, and with "end" it is given up. */
  endFrame(wish: "pause" | "end" | undefined): number | undefined {
    const { trip, tape, lastFrame } = this;
    if (!tape.end() && !trip?.isSkipping) this.stray(STRAYED);
    else if (trip && wish === "end") {
      this.trip = undefined;
      return lastFrame;
    }
    return this.trip?.after(lastFrame, wish === "pause");
  }

  stray(why: string): void {
    this.traveller.say(why);
    this.trip = undefined;
    this.dropFuture();
    for (const hits of this.breakpoints.hitCounts) if (hits.isEarly) this.countFromHere(hits);
    this.traveller.strayed();
  }

  /** Nothing before this frame will run again. Without one, that is all frames so far, whose numbers may come anew. */
  forgetBefore(frame = Number.POSITIVE_INFINITY): void {
    this.tape.forgetBefore(frame);
    for (const hits of this.breakpoints.hitCounts) hits.forgetBefore(frame);
    if (frame > this.lastFrame) this.lastFrame = Number.NEGATIVE_INFINITY;
  }

  private returned(): void {
    this.present = undefined;
    this.reel?.repeats(false);
  }
}
