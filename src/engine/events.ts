// The event queue.
import { type Data, dataSize } from "../host/data.js";
import { ScriptError } from "../host/errors.js";
import { HOST_LIMITS, MEGABYTE } from "../host/limits.js";
import type { Owner, Usage } from "../host/owner.js";
import type { EngineContext } from "./context.js";
import type { EventsApi } from "./generated/api.js";
import { checkName, Listeners } from "./listeners.js";

/** Events that handlers emit go out in the same frame, for this many rounds. The rest waits a frame. */
const ROUNDS_PER_FRAME = 16;

export function createEvents({ core, loop }: EngineContext): EventsApi {
  const { calls } = core;
  const told = new WeakSet<Usage>();
  const listeners = new Listeners<[Data], void>();
  const state = core.state.keep({
    queue: [] as { readonly name: string; readonly payload: Data; readonly sender: Owner | undefined }[],
    /** What each script has in the queue, so that one script cannot crowd out the others. */
    shares: new Map<string | undefined, { readonly count: number; readonly bytes: number }>(),
  });

  loop.on("events", () => {
    calls.hasExcess = false;
    try {
      for (let round = 0; round < ROUNDS_PER_FRAME && state.queue.length > 0; round++) sendRound();
    } finally {
      calls.sendFor(undefined);
    }
  });

  function sendRound(): void {
    const sending = state.queue;
    state.queue = [];
    state.shares.clear();
    for (const { name, payload, sender } of sending) {
      calls.sendFor(sender);
      if (!calls.hasExcess || !sender) listeners.get(name)?.fire(payload);
      else for (const each of listeners.get(name)?.all ?? []) if (hears(each.registration.owner, sender)) each(payload);
    }
  }

  function hears(listener: Owner, sender: Owner): boolean {
    const usage = listener.usageFor(sender);
    if (usage.excess === undefined) return true;
    if (told.has(usage)) return false;
    told.add(usage);
    const problem = `${listener.name} missed events of ${sender.name}, since they took it past its limit of ${usage.excess}`;
    core.errors.report(new ScriptError(`${problem}. Send fewer in one frame.`, sender.name));
    return false;
  }

  function emit(name: string, payload: Data): void {
    checkName(name);
    const share = state.shares.get(core.script) ?? { count: 0, bytes: 0 };
    const bytes = dataSize(payload);
    const { queuedEventsPerScript: maxCount, queuedEventBytesPerScript: maxBytes } = HOST_LIMITS;
    if (share.count >= maxCount || share.bytes + bytes > maxBytes) {
      throw new RangeError(`too many queued events: the limit is ${maxCount} events or ${maxBytes / MEGABYTE} MB`);
    }
    state.shares.set(core.script, { count: share.count + 1, bytes: share.bytes + bytes });
    state.queue.push({ name, payload, sender: calls.current });
  }

  return {
    emit,
    on: (name, handler) => listeners.add(name, handler),
    once: (name, handler) => listeners.add(name, handler),
    wait: (name, resume) => void listeners.add(name, resume),
  };
}
