// Decides at each event of the scripts whether the game stops, and holds it there.
import { type Filter, NO_EVENTS } from "../host/debug/debuggee.js";
import { type Debugger, Monitor, type RaisedError } from "../host/debug/monitor.js";
import type { GameFrame } from "../host/debug/stack.js";
import type { Breakpoints } from "./breakpoints/breakpoints.js";
import { type Cause, passes, type ScriptEvent } from "./events.js";
import type { Mark } from "./past/tape.js";
import { Travel } from "./past/travel.js";
import type { Trip } from "./past/trip.js";
import { Patience } from "./patience.js";
import { Step, type StepKind } from "./step.js";

/** The session, as its game sees it. */
export interface Keeper {
  /** Takes the requests that have come. */
  poll(): void;
  /** Tells the client of a stop, and blocks until it lets the game go on. */
  hold(cause: Cause): void;
  print(text: string, category?: "console" | "stderr"): void;
}

export class Control implements Debugger {
  readonly monitor: Monitor = new Monitor({ debugger: this });
  readonly travel: Travel;
  /** Which errors stop the game. */
  errors: Filter["errors"] = "uncaught";
  private readonly patience = new Patience();
  /** The next line stops the game. */
  private pausing: Cause | undefined;
  private step: { readonly step: Step; readonly from: Mark | undefined } | undefined;
  /** If a step has come to this event across a wait: where it began. */
  private beforeWait: Mark | undefined;
  private frames: GameFrame[] | undefined;
  private isAtEvent = false;
  /** The game is to end, and nothing stops it any more. */
  private isEnding = false;

  constructor(
    private readonly breakpoints: Breakpoints,
    private readonly keeper: Keeper,
  ) {
    const say = (text: string): void => keeper.print(text);
    this.travel = new Travel(breakpoints, say, () => this.pause("pause"));
  }

  /** The same list for as long as an event lasts. */
  get stack(): GameFrame[] {
    this.frames ??= this.monitor.isInEvent ? this.monitor.stack() : undefined;
    return this.frames ?? [];
  }

  // What the client asks

  pause(reason: "pause" | "entry"): void {
    if (this.isEnding) return;
    this.pausing = { reason };
    this.refilter();
  }

  /** During a stop. */
  beginStep(kind: StepKind): void {
    this.step = { step: new Step(kind, this.monitor, this.stack.length), from: this.travel.tape.here };
  }

  /** During a stop. Gives whether the game is to leave it. */
  goBack(isStep: boolean): boolean {
    const depth = this.stack.length || Number.POSITIVE_INFINITY;
    return this.travel.goBack(isStep ? { depth } : "stop", isStep ? this.beforeWait : undefined, () => this.stack);
  }

  end(): void {
    [this.isEnding, this.pausing] = [true, undefined];
    this.endStep();
    this.patience.renew();
  }

  /** Other events are wanted. */
  refilter(): void {
    const { tape, trip } = this.travel;
    if (!trip && !this.isEnding) tape.widen(this.isAtEvent);
    this.applyFilter();
  }

  // What the runner of the frames tells

  beginFrame(frame: number): void {
    this.keeper.poll();
    this.patience.renew();
    this.travel.beginFrame(frame, this.wanted);
    this.applyFilter();
  }

  /** Gives the frame that the game has to go back to, if there is one. */
  endFrame(): number | undefined {
    const { travel, pausing } = this;
    // No line has run that could stop it.
    if (pausing?.reason === "pause" && !travel.trip) this.stop(pausing);
    const back = travel.endFrame(this.isEnding ? "end" : this.pausing && "pause");
    this.patience.renew();
    this.applyFilter();
    return back;
  }

  /** Inside what counts as one frame, at a place that is the same in every run. */
  beat(): void {
    if (this.monitor.isInEvent) return;
    if (!this.isEnding && !this.travel.trip?.isSkipping) this.patience.renew();
    this.take({ kind: "beat" });
  }

  // What the scripts tell

  line(file: string, line: number): void {
    this.take({ kind: "line", file, line });
  }

  error(error: RaisedError): void {
    this.take({ kind: "error", ...error });
  }

  breakHere(): void {
    this.take({ kind: "break" });
  }

  poll(): string | undefined {
    const { patience, travel } = this;
    if (this.isEnding || travel.trip?.isSkipping) return patience.forLeaving(this.isEnding);
    // To hear of a pause here would lose the place in the frame, and most frames are about to end.
    if (patience.isLong) this.keeper.poll();
    const warning = travel.tape.frame === undefined || travel.trip ? undefined : patience.warning();
    if (warning) this.keeper.print(warning);
    return undefined;
  }

  private get wanted(): Filter {
    const everyLine = this.pausing !== undefined || this.step !== undefined;
    return this.isEnding ? NO_EVENTS : { lines: this.breakpoints.lines, everyLine, errors: this.errors };
  }

  private applyFilter(): void {
    const { tape, trip } = this.travel;
    const [{ filter }, next] = [this.monitor, trip?.isSkipping ? NO_EVENTS : (tape.filter ?? this.wanted)];
    const isSame = filter.lines === next.lines && filter.everyLine === next.everyLine && filter.errors === next.errors;
    if (!isSame) this.monitor.setFilter(next);
  }

  private take(event: ScriptEvent): void {
    const { travel } = this;
    const { tape, trip } = travel;
    // A test's game may have to load again before the test can.
    if (trip?.isSkipping || (trip && tape.frame === undefined)) return;
    [this.isAtEvent, this.beforeWait] = [true, undefined];
    tape.count(event);
    let cause = this.isEnding ? undefined : this.causeOf(event);
    tape.arrive();
    if (trip) cause = this.onTrip(event, cause);
    else if (event.kind === "line") cause ??= this.pausing ?? this.stepCause();
    if (cause && !this.isEnding) this.stop(cause);
    else if (event.kind === "beat") this.keeper.poll();
    [this.isAtEvent, this.frames] = [false, undefined];
  }

  private causeOf(event: ScriptEvent): Cause | undefined {
    if (event.kind === "line") return this.reachBreakpoints(event.file, event.line);
    if (event.kind === "break") return { reason: "breakpoint" };
    const isWanted = event.kind === "error" && !event.isPassedOn && passes(this.wanted, event);
    return isWanted ? { reason: "exception", text: event.message } : undefined;
  }

  private reachBreakpoints(file: string, line: number): Cause | undefined {
    const { tape, trip, isPast } = this.travel;
    const here = this.breakpoints.at(file, line);
    if (here.length === 0) return undefined;
    const top = (): GameFrame => this.stack[0] as GameFrame;
    const isSought = !trip || (trip.goal === "stop" && trip.searches(tape.frame as number));
    const [ids, faults]: [number[], string[]] = [[], []];
    for (const each of here) {
      const verdict = isSought || each.hits ? each.reach(top, tape.frame) : undefined;
      if (!verdict) continue;
      if (!each.wish.logMessage) ids.push(each.id);
      if (!each.wish.logMessage && verdict.fault) faults.push(verdict.fault);
      else if (verdict.fault && !isPast) this.keeper.print(`${file}:${line}: ${verdict.fault}`, "stderr");
      else if (each.wish.logMessage && !isPast) this.keeper.print(each.message(top));
    }
    return ids.length > 0 ? { reason: "breakpoint", hitBreakpointIds: ids, text: faults[0] } : undefined;
  }

  /** `cause` is what would stop a game that was going forwards. Gives one if the trip ends here. */
  private onTrip(event: ScriptEvent, cause: Cause | undefined): Cause | undefined {
    const { tape } = this.travel;
    const trip = this.travel.trip as Trip;
    const { goal } = trip;
    if (trip.searches(tape.frame as number)) {
      const isNear = goal !== "stop" && event.kind === "line" && this.monitor.depth() <= goal.depth;
      if (isNear) trip.offer(tape.here as Mark, { reason: "step" });
      else if (goal === "stop" && cause) trip.offer(tape.here as Mark, cause);
    } else if (trip.isSkipping) this.applyFilter();
    const arrival = trip.isAtLimit && event.kind === "line" ? ({ reason: "entry" } as const) : trip.arrival;
    if (arrival) this.travel.land(this.pausing !== undefined);
    return arrival;
  }

  private stepCause(): Cause | undefined {
    if (!this.step?.step.endsHere()) return undefined;
    const { step, from } = this.step;
    if (step.hasWaited && step.kind !== "out") {
      this.beforeWait = from;
      this.travel.tape.note(() => {
        this.beforeWait = from;
      });
    }
    return { reason: "step" };
  }

  private stop(cause: Cause): void {
    this.pausing = undefined;
    this.endStep();
    this.travel.tape.widen(true);
    this.keeper.hold(cause);
    this.patience.renew();
    this.applyFilter();
  }

  private endStep(): void {
    this.step?.step.release();
    this.step = undefined;
  }
}
