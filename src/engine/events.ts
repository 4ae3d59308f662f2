// The event queue.
import type { Callback } from "../host/callback.js";
import { type Data, dataSize } from "../host/data.js";
import { HOST_LIMITS } from "../host/limits.js";
import type { Owner } from "../host/owner.js";
import { UndoableMap } from "../host/state/undoable-map.js";
import type { EngineContext } from "./context.js";
import type { EventsApi } from "./generated/api.js";
import { checkName, Listeners } from "./listeners.js";
import { allowanceOf, megabytes } from "./quota.js";
import { hears } from "./senders.js";

/** Events that handlers emit go out in the same frame, for this many rounds. The rest waits a frame. */
const ROUNDS_PER_FRAME = 16;

export function createEvents({ core, loop }: EngineContext): EventsApi {
  const { calls } = core;
  const listeners = new Listeners<[Data], void>();
  const state = {
    queue: [] as { readonly name: string; readonly payload: Data; readonly sender: Owner | undefined }[],
  };
  /** What each script has in the queue, so that one script cannot crowd out the others. */
  const shares = new UndoableMap<string | undefined, { readonly count: number; readonly bytes: number }>(core);
  // A load only adds to the queue.
  core.state.add({
    save: (copy) => (copy.isBrief ? state.queue.length : void copy.fields(state)),
    load(length: number | undefined) {
      if (length !== undefined) state.queue.length = length;
    },
  });

  loop.on("events", () => {
    try {
      for (let round = 0; round < ROUNDS_PER_FRAME && state.queue.length > 0; round++) sendRound();
    } finally {
      calls.sendFor(undefined);
    }
  });

  function sendRound(): void {
    const sending = state.queue;
    state.queue = [];
    shares.clear();
    for (const { name, payload, sender } of sending) {
      calls.sendFor(sender);
      if (!calls.hasExcess || !sender) listeners.get(name)?.fire(payload);
      else
        for (const each of listeners.get(name)?.all ?? [])
          if (hears(core, each.registration.owner, sender, "events")) each(payload);
    }
  }

  function emit(name: string, payload: Data): void {
    checkName(name);
    const share = shares.get(core.script) ?? { count: 0, bytes: 0 };
    const bytes = dataSize(payload);
    const maxCount = allowanceOf(calls.current, HOST_LIMITS.queuedEventsPerScript);
    const maxBytes = allowanceOf(calls.current, HOST_LIMITS.queuedEventBytesPerScript);
    if (share.count >= maxCount || share.bytes + bytes > maxBytes) {
      throw new RangeError(`too many queued events: the limit is ${maxCount} events or ${megabytes(maxBytes)} MB`);
    }
    shares.set(core.script, { count: share.count + 1, bytes: share.bytes + bytes });
    state.queue.push({ name, payload, sender: calls.current });
  }

  function listen(name: string, handler: Callback<[Data], void>): Callback<[Data], void> {
    checkName(name);
    return listeners.add(name, handler);
  }

  return { emit, on: listen, once: listen, wait: (name, resume) => void listen(name, resume) };
}
