// AUDIO_API_v0, and the channels of one plugin on their way into the mixer.
import { CHANNELS } from "../../../src/engine/audio/mixer.js";
import { type Address, allocate, free, POINTER, signature, struct, view } from "../runtime.js";
import type { DomeBuild } from "./build.js";
import { CONTEXT, VM } from "./core-api.js";
import { entry, type Service } from "./service.js";

/** From CHANNEL_STATE in DOME's header. Its manual numbers them differently. */
const STATE = { initialize: 1, playing: 5, stopping: 6, stopped: 7, virtualizing: 8 } as const;
const AUDIBLE: readonly number[] = [STATE.playing, STATE.stopping, STATE.virtualizing];

/** DOME never asks for more at once, and plugins may count on that. */
const BUFFER_SAMPLES = 2048;

const REF = struct({ id: "uint64_t", engine: POINTER });
const MIX = signature("void", [REF, POINTER, "size_t"]);
const CALLBACK = signature("void", [REF, POINTER]);

interface Ref {
  readonly id: number;
  readonly engine: Address;
}

interface Channel {
  readonly ref: Ref;
  readonly mix: Address;
  readonly update: Address;
  readonly finish: Address;
  readonly data: Address;
  state: number;
  /** It has not been through an update, and is not mixed before it has. */
  isPending: boolean;
  /** `setState` cannot undo `stop`. */
  isStopRequested: boolean;
}

export class Channels {
  readonly byId = new Map<number, Channel>();
  private lastId = 0;
  private buffer: { address: Address; samples: Float32Array } | undefined;
  private removers: (() => void)[] = [];

  constructor(private readonly build: DomeBuild) {}

  create(mix: Address, update: Address, finish: Address, data: Address): Ref {
    const { context } = this.build;
    if (this.lastId === 0) {
      this.removers = [
        context.loop.on("postUpdate", () => this.update()),
        context.mixer.addSource((samples, count) => this.mix(samples, count)),
      ];
    }
    const ref = { id: ++this.lastId, engine: CONTEXT };
    const state = STATE.initialize;
    this.byId.set(ref.id, { ref, mix, update, finish, data, state, isPending: true, isStopRequested: false });
    return ref;
  }

  /** Each channel that is left gets its finish callback. */
  close(): void {
    for (const channel of [...this.byId.values()]) this.finish(channel);
    for (const remove of this.removers.splice(0)) remove();
    if (this.buffer) free(this.buffer.address);
    this.buffer = undefined;
  }

  private update(): void {
    for (const channel of [...this.byId.values()]) {
      channel.isPending = false;
      this.call("update", channel.update, CALLBACK, channel.ref, VM);
      if (channel.state === STATE.stopped) this.finish(channel);
    }
  }

  private finish(channel: Channel): void {
    channel.state = STATE.stopped;
    this.call("finish", channel.finish, CALLBACK, channel.ref, VM);
    this.byId.delete(channel.ref.id);
  }

  private mix(output: Float32Array, count: number): void {
    if (!this.buffer) {
      const bytes = BUFFER_SAMPLES * CHANNELS * Float32Array.BYTES_PER_ELEMENT;
      const address = allocate(bytes);
      this.buffer = { address, samples: new Float32Array(view(address, bytes)) };
    }
    const { address, samples } = this.buffer;
    for (const channel of this.byId.values()) {
      for (
        let done = 0;
        done < count && !channel.isPending && AUDIBLE.includes(channel.state);
        done += BUFFER_SAMPLES
      ) {
        const wanted = Math.min(count - done, BUFFER_SAMPLES);
        samples.fill(0);
        this.call("mix", channel.mix, MIX, channel.ref, address, wanted);
        for (let index = 0, at = done * CHANNELS; index < wanted * CHANNELS; index++, at++) {
          output[at] = (output[at] as number) + (samples[index] as number);
        }
      }
    }
  }

  private call(name: string, code: Address, type: typeof MIX, ...args: unknown[]): void {
    const { build } = this;
    if (code) build.runUnasked(`a channel's ${name} callback`, () => build.library.functionAt(code, type)(...args));
  }
}

export const AUDIO_API: Service = {
  channelCreate: entry(
    REF,
    Array(5).fill(POINTER),
    ({ channels }, _, mix, update, finish, data) => channels.create(mix, update, finish, data),
    () => ({ id: 0, engine: 0 }),
  ),
  getState: entry("int", [REF], ({ channels }, { id }) => channels.byId.get(id)?.state ?? STATE.stopped),
  setState: entry("void", [REF, "int"], ({ channels }, { id }, state) => {
    const channel = channels.byId.get(id);
    if (channel && !channel.isStopRequested) channel.state = state;
  }),
  stop: entry("void", [REF], ({ channels }, { id }) => {
    const channel = channels.byId.get(id);
    if (channel) Object.assign(channel, { state: STATE.stopped, isStopRequested: true });
  }),
  getData: entry(POINTER, [REF], ({ channels }, { id }) => channels.byId.get(id)?.data ?? 0),
};
