// Looks into a running engine.
import { firingOrder } from "../host/callback.js";
import type { Core } from "../host/core.js";
import { type Data, setKey } from "../host/data.js";
import { qualifiedName } from "../spec/names.js";
import type { Engine } from "./engine.js";
import type { CallbackInfo, HostStats } from "./host.js";

export function statsOf({ core, scripts }: Engine): HostStats {
  return {
    callbacks: [...core.owners].reduce((sum, owner) => sum + owner.callbacks.size, 0),
    handles: core.handles.live.size,
    errors: core.errors.total,
    scripts: scripts.all.map((script) => ({
      name: script.name,
      ...(script.path !== script.name && { path: script.path }),
      language: scripts.languageOf(script.path)?.name ?? "",
      running: script.loaded && script.live !== undefined,
      callbacks: script.callbacks.size,
      memoryBytes: script.live?.memoryBytes() ?? 0,
      frameMs: script.frameMs,
      ...(script.fuel && { frameFuel: script.frameFuel }),
    })),
  };
}

export function callbacksOf({ core }: Engine): CallbackInfo[] {
  const registrations = [...core.owners].flatMap((owner) => [...owner.callbacks]).sort(firingOrder);
  return registrations.map(({ source, owner, tiedTo, location }) => ({
    function: qualifiedName(source.fn),
    lifetime: source.type.lifetime as CallbackInfo["lifetime"],
    script: owner.name,
    owner: tiedTo ? handleName(core, tiedTo) : owner.name,
    file: owner.inGame(location).file,
    line: location?.line,
  }));
}

/** Makes `data` of a value that may hold handles. */
export function withHandleNames(core: Core, value: unknown): Data {
  if (Object(value) !== value || value instanceof Uint8Array) return (value ?? null) as Data;
  if (core.handles.typeOf(value as object)) return `<${handleName(core, value as object)}>`;
  if (Array.isArray(value)) return value.map((item) => withHandleNames(core, item));
  const map: Record<string, Data> = {};
  for (const [key, item] of Object.entries(value as object)) setKey(map, key, withHandleNames(core, item));
  return map;
}

function handleName(core: Core, object: object): string {
  const name = core.handles.typeOf(object)?.name ?? "handle";
  return "id" in object ? `${name} ${object.id}` : name;
}
