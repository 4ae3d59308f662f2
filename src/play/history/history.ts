// The past of one host: a snapshot now and then, and the input of each frame. Any frame between is replayed.
import type { EngineHost } from "../../engine/create-host.js";
import { clamp } from "../../engine/numbers.js";
import { messageOf } from "../../host/errors.js";
import { MEGABYTE } from "../../host/limits.js";
import type { Snapshot } from "../../host/state/snapshots.js";
import { InputLog } from "./input-log.js";
import { Keyframes } from "./keyframes.js";

/** Sizes are estimates, so this leaves room under 150 MB. */
const MAX_BYTES = 128 * MEGABYTE;
/** Input from before the first snapshot serves only to make a recording. */
const OLD_INPUT_SHARE = 0.2;
const WANTED_SECONDS = 60;
/** A small game would have room for hours, and on a slider of hours no jump can be found. */
const MAX_SECONDS = 300;
const SNAPSHOT_EVERY_FRAMES = 75;
/** Snapshots are never further apart than this, since a seek replays all that lies between two. */
const MAX_GAP_SECONDS = 20;
/** Slow snapshots are spaced out to take this share of the game's time. */
const SNAPSHOT_TIME_SHARE = 0.01;
/** The quickest of so many counts, so that one stall does not make seeks slow. */
const TIMED_SNAPSHOTS = 3;

export interface HistoryOptions {
  maxBytes?: number;
  /** A snapshot or a restore was refused. The game goes on, with less history or none. */
  onRefusal?(reason: string): void;
  /** The frames from this one on, if any have run, are no longer part of the game. */
  onCut?(frame: number): void;
  /** The clock, in milliseconds. */
  now?(): number;
}

/**
 * Make it once the scripts have loaded, and from then on step the host only through it. A position is a value of
 * `host.frame`: the game after that many frames, with whatever changed it before the next.
 */
export class History {
  readonly input: InputLog;
  /** The last position. Input is known up to here. */
  end: number;
  /** Frames have run up to here. It is before `end` when a change has left input that the new game has yet to get. */
  played: number;
  /** The running frame has run before. The host's owner should then ignore its log, errors and sound. */
  isRepeating = false;
  private readonly keyframes = new Keyframes();
  private readonly maxBytes: number;
  private readonly now: () => number;
  private snapshotMs: number[] = [];
  private lastTried = 0;
  private spacing = SNAPSHOT_EVERY_FRAMES;
  /** Where a change was made in the past. It is kept like the last minute, since more changes may follow there. */
  private fork = Number.POSITIVE_INFINITY;
  private isTouched = false;

  constructor(
    private readonly host: EngineHost,
    private readonly options: HistoryOptions = {},
  ) {
    this.maxBytes = options.maxBytes ?? MAX_BYTES;
    this.now = options.now ?? (() => performance.now());
    this.end = this.played = host.frame;
    this.input = new InputLog(host.frame);
    host.engine.features.input.observe((events, frame) => frame >= this.end && this.input.add(frame, events));
    this.takeSnapshot(true);
  }

  /** The first position that can be sought, if there is any. */
  get first(): number | undefined {
    return this.keyframes.first?.frame;
  }

  /** About how much memory it holds. */
  get bytes(): number {
    return this.keyframes.bytes + this.input.bytes;
  }

  /** Runs the next frame: at the end with the input that the host has queued, and before it with the input of then. */
  step(): void {
    const { host } = this;
    if (host.frame < this.end) return void this.seek(host.frame + 1);
    if (host.quitting) return;
    if (this.isTouched) this.keepChange();
    host.engine.features.saves.isRehearsal = false;
    this.runNewFrame();
    this.end = this.played;
  }

  /**
   * Goes to a position, or as near as it can. It gives false if `maxMs` ran out first; a further call goes on from
   * there. Until the game plays on, its saves go only to memory.
   */
  seek(frame: number, maxMs = Number.POSITIVE_INFINITY): boolean {
    const { host } = this;
    const deadline = this.now() + maxMs;
    const target = clamp(frame, this.first ?? host.frame, this.end);
    if (target === host.frame) return true;
    const start = this.keyframes.upTo(target);
    const mustRestore = start && (target < host.frame || start.frame > host.frame || this.isTouched);
    if (mustRestore && !this.restore(start)) return this.seek(frame, maxMs);
    const { input, saves } = host.engine.features;
    saves.isRehearsal = true;
    let hasTime = true;
    while (host.frame < target && !host.quitting && hasTime) {
      input.replaceQueue(this.input.at(host.frame));
      if (host.frame < this.played) this.repeatFrame();
      else this.runNewFrame();
      hasTime = this.now() < deadline;
    }
    input.replaceQueue([]);
    return host.frame === target || host.quitting;
  }

  /** Goes to the last snapshot at or before a position. Gives whether it could. */
  rewind(frame: number): boolean {
    const start = this.keyframes.upTo(frame);
    return start !== undefined && this.restore(start);
  }

  /** Runs the next frame with the input of then, where `seek` might skip it. The caller sees to its log and its saves. */
  replayFrame(): void {
    const { host } = this;
    host.engine.features.input.replaceQueue(this.input.at(host.frame));
    host.step();
  }

  /** Something other than a frame has changed the game. Playing on keeps that, and a seek undoes it. */
  touch(): void {
    this.isTouched = true;
  }

  /** Something other than a frame has changed the game, for good. Later frames run anew, with the input that they had. */
  keepChange(): void {
    const { frame } = this.host;
    if (frame < this.end) this.fork = frame;
    this.isTouched = false;
    if (frame < this.played) this.cut();
    this.takeSnapshot(true);
  }

  /** Makes this position the end, so that the next frame takes new input. */
  dropFuture(): void {
    const { host } = this;
    this.input.dropFrom(host.frame);
    this.end = host.frame;
    this.fork = Number.POSITIVE_INFINITY;
    host.engine.features.saves.isRehearsal = false;
    this.cut();
    if (this.isTouched) this.keepChange();
  }

  /** Makes this position the only one. The input that led here stays. */
  beginAgain(): void {
    this.dropFuture();
    this.keyframes.dropUpTo(this.end);
    this.takeSnapshot(true);
  }

  private cut(): void {
    this.played = this.host.frame;
    this.keyframes.dropAfter(this.played);
    this.lastTried = this.keyframes.last?.frame ?? this.played;
    this.options.onCut?.(this.played);
  }

  private runNewFrame(): void {
    const { host } = this;
    const running = this.countRunning();
    host.step();
    this.played = host.frame;
    // The clock decides where a time limit strikes, so a replay could end up elsewhere.
    const hasStopped = this.countRunning() < running;
    if (hasStopped || host.frame >= this.lastTried + this.spacing) this.takeSnapshot(hasStopped);
  }

  private repeatFrame(): void {
    const { core } = this.host.engine;
    const { tracer } = core;
    [this.isRepeating, core.tracer] = [true, undefined];
    try {
      this.host.step();
    } finally {
      [this.isRepeating, core.tracer] = [false, tracer];
    }
  }

  private countRunning(): number {
    let count = 0;
    for (const owner of this.host.engine.core.owners) if (owner.canRun) count++;
    return count;
  }

  private takeSnapshot(isPinned: boolean): void {
    const { host, keyframes, input, maxBytes } = this;
    const rate = host.engine.core.options.stepsPerSecond;
    const maxGap = Math.max(MAX_GAP_SECONDS * rate, SNAPSHOT_EVERY_FRAMES);
    const started = this.now();
    this.lastTried = host.frame;
    let refusal: string | undefined;
    try {
      keyframes.add(host.snapshot(), isPinned);
    } catch (error) {
      refusal = reasonOf(error);
      // No seek can replay across a change, and none should replay without end.
      if (isPinned || host.frame - (keyframes.last?.frame ?? 0) > maxGap) keyframes.dropUpTo(host.frame);
    }
    this.snapshotMs = [...this.snapshotMs, this.now() - started].slice(-TIMED_SNAPSHOTS);
    const affordable = Math.ceil(((Math.min(...this.snapshotMs) / SNAPSHOT_TIME_SHARE) * rate) / 1000);
    const isKnown = this.snapshotMs.length === TIMED_SNAPSHOTS;
    this.spacing = clamp(isKnown ? affordable : 0, SNAPSHOT_EVERY_FRAMES, maxGap);

    keyframes.dropUpTo((keyframes.upTo(host.frame - MAX_SECONDS * rate)?.frame ?? 0) - 1);
    input.fit(maxBytes * OLD_INPUT_SHARE, this.first ?? host.frame);
    keyframes.fit(maxBytes - input.bytes, Math.min(host.frame - WANTED_SECONDS * rate, this.fork), maxGap);
    if (refusal === undefined && this.first === undefined) {
      refusal = `The game's state is larger than the ${Math.round(maxBytes / MEGABYTE)} MB that its history may take.`;
      this.spacing = maxGap;
    }
    if (refusal !== undefined) this.options.onRefusal?.(refusal);
  }

  /** What refuses one snapshot, such as a rebuilt plugin, refuses all before it. So they go. */
  private restore(snapshot: Snapshot): boolean {
    const { host, keyframes } = this;
    try {
      host.engine.snapshots.restore(snapshot);
      this.isTouched = false;
      return true;
    } catch (error) {
      keyframes.dropUpTo(snapshot.frame);
      if (!keyframes.upTo(host.frame)) this.keepChange();
      this.options.onRefusal?.(reasonOf(error));
      return false;
    }
  }
}

/** Without the frame that the error names, so that one reason always reads the same. */
function reasonOf(error: unknown): string {
  return messageOf((error as Error).cause ?? error);
}
