// The interpreter's frames of the game's own code, and following one of them. It only reads memory.
import type { Call } from "../../../src/host/debug/frames.js";
import type { Value } from "../../../src/host/values/values.js";
import { CODE, FRAME, GENERATOR, THREAD } from "../binary/layout.js";
import type { Objects } from "../objects.js";
import { Code } from "./code.js";

interface Followed {
  readonly frame: number;
  readonly code: Value;
  readonly isGenerator: boolean;
}

export class Stack {
  readonly thread: number;
  private readonly codes = new Map<Value, Code | null>();
  private readonly followed = new Set<Followed>();

  constructor(private readonly objects: Objects) {
    this.thread = objects.c.PyThreadState_Get();
  }

  /** An address may now be another code object's, or one may have other lines. */
  forgetCode(): void {
    this.codes.clear();
  }

  codeOf(frame: number): Code | null {
    const object = this.objectOf(frame);
    let code = this.codes.get(object);
    if (code === undefined) {
      code = Code.of(this.objects, object) ?? null;
      this.codes.set(object, code);
    }
    return code;
  }

  pcOf(frame: number): number {
    return this.objects.heap.word(frame, FRAME.instruction);
  }

  /** None for a top level. */
  nameOf(frame: number): string | undefined {
    const name = this.objects.strings.peek(this.objects.heap.word(this.objectOf(frame), CODE.name));
    return name === "<module>" ? undefined : name;
  }

  /** Innermost first, with those of the prelude and the library. */
  running(): number[] {
    const { heap } = this.objects;
    const frames: number[] = [];
    for (let frame = heap.word(this.thread, THREAD.frame); frame; frame = heap.word(frame, FRAME.previous)) {
      frames.push(frame);
    }
    return frames;
  }

  ofGame(): number[] {
    return this.running().filter((frame) => this.codeOf(frame));
  }

  /** What a running frame has at this height of its stack of values, or 0. */
  item(frame: number, index: number): Value {
    const { heap } = this.objects;
    if (!this.running().includes(frame)) return 0;
    const address = frame + 4 * (FRAME.variables + heap.word(this.objectOf(frame), CODE.variableCount) + index);
    const item = index >= 0 && address < heap.word(frame, FRAME.stackTop) ? heap.word(address) : 0;
    return (item & FRAME.tagMask) === FRAME.tagMask ? 0 : item & ~FRAME.tagMask; // both bits mark a bare integer
  }

  /** Python uses the room of a frame that has ended for the next. */
  began(frame: number): void {
    for (const each of this.followed) if (each.frame === frame) this.followed.delete(each);
  }

  endAll(): void {
    this.followed.clear();
  }

  follow(frame: number): Call {
    const isGenerator = this.objects.heap.u8[frame + FRAME.ownerByte] === GENERATOR.owner;
    const followed = { frame, code: this.objectOf(frame), isGenerator };
    this.followed.add(followed);
    return { state: () => this.stateOf(followed), release: () => void this.followed.delete(followed) };
  }

  private stateOf(followed: Followed): ReturnType<Call["state"]> {
    const { frame, code, isGenerator } = followed;
    if (this.followed.has(followed) && this.objectOf(frame) === code) {
      const level = this.ofGame().indexOf(frame);
      if (level >= 0) return level === 0 ? "innermost" : "outer";
      const state = this.objects.heap.u8[frame + GENERATOR.stateByte] as number;
      if (isGenerator && GENERATOR.suspended.includes(state)) return "waiting";
    }
    this.followed.delete(followed);
    return "ended";
  }

  private objectOf(frame: number): Value {
    return this.objects.heap.word(frame, FRAME.code) & ~FRAME.tagMask;
  }
}
