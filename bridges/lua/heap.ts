// Lua's memory and its stacks. A value is the address of its TValue.
import { MemoryViews } from "../../src/host/runtime/views.js";
import { Call, Global, SLOT, TAG, Thread, Userdata } from "./binary/layout.js";

/** Slots for building values: two for each level of the deepest `data`, and some to spare. */
export const SCRATCH_SLOTS = 256;

export class Heap extends MemoryViews {
  /** The main thread. No script runs on it, so its stack is the host's place to build values. */
  scratch = 0;
  global = 0;

  word(address: number): number {
    return this.i32[address >> 2] as number;
  }

  /** Every userdata that a script can reach is a handle, or is shaped like one. */
  handleId(userdata: number): number {
    return this.f64[(userdata + Userdata.contents) >> 3] as number;
  }

  setWord(address: number, value: number): void {
    this.i32[address >> 2] = value;
  }

  byte(address: number): number {
    return this.u8[address] as number;
  }

  tag(value: number): number {
    return this.u8[value + TAG] as number;
  }

  /** The payload is an address or a small integer. */
  set(value: number, tag: number, payload: number): void {
    this.i32[value >> 2] = payload;
    this.i32[(value >> 2) + 1] = payload >> 31;
    this.u8[value + TAG] = tag;
  }

  copy(from: number, to: number): void {
    const { i32, u8 } = this;
    i32[to >> 2] = i32[from >> 2] as number;
    i32[(to >> 2) + 1] = i32[(from >> 2) + 1] as number;
    u8[to + TAG] = u8[from + TAG] as number;
  }

  /** The first free slot. */
  top(thread: number): number {
    return this.i32[(thread + Thread.top) >> 2] as number;
  }

  setTop(thread: number, top: number): void {
    this.i32[(thread + Thread.top) >> 2] = top;
  }

  /** The first slot of the thread's innermost call. Its function is in the slot before. */
  base(thread: number): number {
    return this.word(this.word(thread + Thread.call) + Call.function) + SLOT;
  }

  count(thread: number): number {
    return (this.top(thread) - this.base(thread)) / SLOT;
  }

  /** Nil for one that was left out. */
  argument(thread: number, index: number): number {
    return index < this.count(thread) ? this.base(thread) + index * SLOT : this.global + Global.nil;
  }

  /** Gives the new slot. A C function has room for twenty. */
  push(thread: number, tag: number, payload: number): number {
    const top = this.top(thread);
    this.set(top, tag, payload);
    this.setTop(thread, top + SLOT);
    return top;
  }

  pushCopy(thread: number, value: number): number {
    const top = this.top(thread);
    this.copy(value, top);
    this.setTop(thread, top + SLOT);
    return top;
  }

  /** Gives the slot, which stays readable until the next push. */
  pop(thread: number): number {
    const top = this.top(thread) - SLOT;
    this.setTop(thread, top);
    return top;
  }

  /** Moves the value that the host has just built to a thread's stack. */
  hand(thread: number): void {
    this.pushCopy(thread, this.pop(this.scratch));
  }

  /** Whether the host can build one more level of a nested value. */
  hasScratchRoom(): boolean {
    return this.count(this.scratch) < SCRATCH_SLOTS - 20;
  }
}
