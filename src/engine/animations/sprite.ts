// The object behind a `Sprite` handle.
import type { Subscription } from "../../host/callback.js";
import type { Core } from "../../host/core.js";
import type { HandleEntry } from "../../host/handle-entry.js";
import type { Stateful } from "../../host/state/copy.js";
import type { BitmapOptions, Sprite } from "../generated/api.js";
import { notNegative } from "../numbers.js";
import type { Pause } from "../pause.js";
import type { Payer, Quota } from "../quota.js";
import type { Sheet } from "./sheet.js";

/** What the sprites of one host share. */
export interface SpriteContext {
  readonly core: Core;
  readonly pause: Pause;
  readonly quota: Quota;
  /** Each enters and leaves by itself, so this needs no saving. */
  readonly living: Set<PlayingSprite>;
}

interface State {
  animation: string | undefined;
  loop: boolean | undefined;
  time: number;
  speed: number;
  isHeld: boolean;
}

export class PlayingSprite implements Sprite, Stateful<State> {
  /** Only a live handle reaches its object. */
  readonly alive = true;
  private state: State = { animation: undefined, loop: undefined, time: 0, speed: 1, isHeld: false };
  private readonly payer: Payer;
  /** What ends it with its entity. */
  private readonly tie: Subscription = { active: true, cancel: () => this.destroy() };

  /** It belongs to the script that is calling. */
  constructor(
    private readonly context: SpriteContext,
    private readonly sheet: Sheet,
    private readonly entity: HandleEntry | undefined,
  ) {
    const { core, quota } = context;
    this.payer = core.calls.current;
    quota.check(this.payer, 1);
    core.ownStateful(this, this.payer, () => this.destroy());
    quota.charge(this.payer, 1);
    this.enter();
  }

  get animation(): string | undefined {
    return this.state.animation;
  }

  get frame(): number {
    const { animation, time, loop } = this.state;
    return animation === undefined ? 0 : this.sheet.timing(animation).frameAt(time, loop);
  }

  get finished(): boolean {
    const { animation, time, loop } = this.state;
    return animation !== undefined && this.sheet.timing(animation).hasFinished(time, loop);
  }

  get time(): number {
    return this.state.time;
  }
  set time(seconds: number) {
    this.changed().time = notNegative("time", seconds);
  }
  get speed(): number {
    return this.state.speed;
  }
  set speed(speed: number) {
    this.changed().speed = notNegative("speed", speed);
  }

  get width(): number {
    return this.sheet.area(this.frame).width;
  }

  get height(): number {
    return this.sheet.area(this.frame).height;
  }

  play(name: string, loop: boolean | undefined): void {
    const timing = this.sheet.timing(name);
    const state = this.changed();
    if (name !== state.animation) this.restart();
    // One that stops looping finishes the round that it is in.
    else if ((state.loop ?? timing.loops) && !(loop ?? timing.loops)) state.time %= timing.round;
    [state.animation, state.loop] = [name, loop];
  }

  restart(): void {
    Object.assign(this.changed(), { time: 0, isHeld: this.context.pause.holdsNew });
  }

  draw(x: number, y: number, options: BitmapOptions | undefined): void {
    this.sheet.draw(this.frame, x, y, options);
  }

  destroy(): void {
    const { core, quota, living } = this.context;
    if (!living.has(this)) return;
    this.changed();
    living.delete(this);
    this.entity?.remove(this.tie);
    quota.refund(this.payer, 1);
    core.release(this);
  }

  advance(seconds: number): void {
    const { state } = this;
    if (!state.isHeld && state.animation !== undefined) state.time += seconds * state.speed;
  }

  setHeld(isHeld: boolean): void {
    this.changed().isHeld = isHeld;
  }

  save(): State {
    return { ...this.state };
  }

  load(saved: State): void {
    this.state = { ...saved };
    this.enter();
  }

  private enter(): void {
    this.context.living.add(this);
    this.entity?.insert(this.tie);
  }

  /** Comes before each change. One that has ended can still be reached by a statement that runs again. */
  private changed(): State {
    if (this.context.living.has(this)) this.context.core.transactions.willChange(this);
    return this.state;
  }
}
