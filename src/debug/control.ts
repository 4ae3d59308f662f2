// Decides at each event of the scripts whether the game stops, and holds it there.
import { type Filter, NO_EVENTS } from "../host/debug/debuggee.js";
import { type Debugger, Monitor, type RaisedError } from "../host/debug/monitor.js";
import type { GameFrame } from "../host/debug/stack.js";
import type { Breakpoints } from "./breakpoints/breakpoints.js";
import { Causes } from "./causes.js";
import { type Cause, isSameFilter, type ScriptEvent } from "./events.js";
import type { Mark } from "./past/tape.js";
import { Travel } from "./past/travel.js";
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
  readonly causes: Causes;
  readonly patience = new Patience();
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
    breakpoints: Breakpoints,
    private readonly keeper: Keeper,
  ) {
    this.travel = new Travel(breakpoints, {
      stack: () => this.stack,
      say: (text) => keeper.print(text),
      strayed: () => this.pause("pause"),
    });
    this.causes = new Causes(breakpoints, this.travel, (text, category) => keeper.print(text, category));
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
    return this.travel.goBack(isStep ? { depth, target: this.beforeWait } : "stop");
  }

  end(): void {
    [this.isEnding, this.pausing] = [true, undefined];
    this.endStep();
    this.patience.renew();
  }

  /** Other events may be wanted. A trip keeps those that each of its frames began with. */
  refilter(): void {
    const { tape, trip } = this.travel;
    if (!trip) tape.want(this.wanted, this.isAtEvent);
    const next = trip?.isSkipping ? NO_EVENTS : (tape.filter ?? this.wanted);
    if (!isSameFilter(next, this.monitor.filter)) this.monitor.setFilter(next);
  }

  // What the runner of the frames tells

  beginFrame(frame: number): void {
    this.keeper.poll();
    this.patience.renew();
    this.travel.beginFrame(frame, this.wanted);
    this.refilter();
  }

  /** Gives the frame that the game has to go back to, if there is one. */
  endFrame(): number | undefined {
    const { travel, pausing } = this;
    this.isAtEvent = true;
    // No line has run that could stop it.
    if (pausing?.reason === "pause" && !travel.trip) this.stop(pausing);
    this.isAtEvent = false;
    const back = travel.endFrame(this.isEnding ? "end" : this.pausing && "pause");
    this.patience.renew();
    this.refilter();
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
    return this.isEnding ? NO_EVENTS : { ...this.causes.filter, everyLine };
  }

  private take(event: ScriptEvent): void {
    const { travel, monitor } = this;
    const { tape } = travel;
    // A test's game may have to load again before the test can.
    if (travel.trip && (travel.trip.isSkipping || tape.frame === undefined)) return;
    [this.isAtEvent, this.beforeWait] = [true, undefined];
    tape.count(event);
    let cause = this.isEnding ? undefined : this.causes.of(event, () => this.stack);
    travel.arrive(event);
    if (travel.trip) {
      cause = travel.trip.see(event, cause, tape, () => monitor.depth());
      if (cause) travel.land(this.pausing !== undefined);
    } else if (event.kind === "line") cause ??= this.pausing ?? this.stepCause();
    if (cause && !this.isEnding) {
      this.stop(cause);
      this.causes.stoppedAt = event.kind === "line" && !travel.trip ? event : undefined;
    } else if (event.kind === "beat") this.keeper.poll();
    this.refilter();
    [this.isAtEvent, this.frames] = [false, undefined];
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
    this.keeper.hold(cause);
    this.patience.renew();
  }

  private endStep(): void {
    this.step?.step.release();
    this.step = undefined;
  }
}
