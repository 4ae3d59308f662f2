// Plays the mixer's output. Pieces are joined on exact samples at the mixer's own rate, so no seam is heard.
import { SAMPLE_RATE } from "../../engine/audio/mixer.js";
import { showHint } from "./hints.js";
import { recall, remember } from "./remembered.js";
import { SoundQueue } from "./sound-queue.js";

const HINT = "For sound, press a key or click once. This browser does not start it for a gamepad.";
const HINT_MS = 10_000;
/** A browser that lets sound start has done so by then. */
const WAKING_MS = 1000;

export class Speaker {
  muted: boolean;
  private context: AudioContext | undefined;
  private readonly queue = new SoundQueue();
  private firstGamepadPress = Number.POSITIVE_INFINITY;
  private hideHint: (() => void) | undefined;

  /** A browser lets a page make sound only after a key or a touch. */
  constructor(private readonly remembers: boolean) {
    this.muted = remembers && recall("muted", false);
    for (const type of ["keydown", "pointerup"]) addEventListener(type, () => this.wake(), { capture: true });
  }

  /** Only some browsers count a gamepad's button. In the others the player is told, once there is sound to miss. */
  wakeByGamepad(): void {
    this.firstGamepadPress = Math.min(this.firstGamepadPress, performance.now());
    this.wake();
  }

  toggle(): void {
    this.muted = !this.muted;
    if (this.remembers) remember("muted", this.muted);
  }

  play({ buffer, byteOffset, length }: Uint8Array<ArrayBuffer>): void {
    const { context } = this;
    const pairs = new Float32Array(buffer, byteOffset, length / Float32Array.BYTES_PER_ELEMENT);
    if (this.muted || pairs.length === 0) return;
    if (context?.state !== "running") {
      const isRefused = performance.now() - this.firstGamepadPress > WAKING_MS;
      if (isRefused && pairs.some(Boolean)) this.hideHint ??= showHint(HINT, HINT_MS);
      return;
    }
    this.hideHint?.();
    const slot = this.queue.place(Math.ceil(context.currentTime * SAMPLE_RATE), pairs.length / 2);
    if (!slot) return;
    const sound = context.createBuffer(2, slot.length, SAMPLE_RATE);
    for (const side of [0, 1]) stretchInto(sound.getChannelData(side), pairs, side);
    const source = new AudioBufferSourceNode(context, { buffer: sound });
    source.connect(context.destination);
    source.start(slot.start / SAMPLE_RATE);
  }

  private wake(): void {
    this.context ??= new AudioContext({ sampleRate: SAMPLE_RATE });
    if (this.context.state !== "running") void this.context.resume();
  }
}

/** The first and last samples stay as they are, so the piece still meets its neighbours. */
function stretchInto(target: Float32Array, pairs: Float32Array, side: number): void {
  const step = (pairs.length / 2 - 1) / Math.max(target.length - 1, 1);
  for (let index = 0; index < target.length; index++) {
    const whole = Math.floor(index * step);
    const before = pairs[whole * 2 + side] ?? 0;
    const after = pairs[whole * 2 + 2 + side] ?? before;
    target[index] = before + (after - before) * (index * step - whole);
  }
}
