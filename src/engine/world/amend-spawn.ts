// An edit to the options of a top-level `spawn` changes those in the entity that it made, and leaves the rest.
import type { Data } from "../../host/data.js";
import type { Amend } from "../../host/reload/call-log.js";
import type { SpawnOptions } from "../generated/api.js";
import { entriesOf, type WorldEntity } from "./entity.js";

const BODY = ["x", "y", "vx", "vy", "width", "height"] as const;
const ROLES = ["collides", "solid", "oneWay"] as const;

export const amendSpawn: Amend = (result, [oldOptions], [newOptions]) => {
  const entity = result as WorldEntity;
  if (!entity.alive) return;
  const [before = {}, after = {}] = [oldOptions, newOptions] as (Partial<SpawnOptions> | undefined)[];
  for (const key of BODY) if ((before[key] ?? 0) !== (after[key] ?? 0)) entity[key] = after[key] ?? 0;
  for (const key of ROLES) if (!before[key] !== !after[key]) entity[key] = after[key] ?? false;
  for (const tag of before.tags ?? []) if (!after.tags?.includes(tag)) entity.removeTag(tag);
  for (const tag of after.tags ?? []) if (!before.tags?.includes(tag)) entity.addTag(tag);
  const [had, has] = [new Map(entriesOf(before.data ?? null)), new Map(entriesOf(after.data ?? null))];
  for (const key of new Set([...had.keys(), ...has.keys()])) {
    if (!isSame(had.get(key) ?? null, has.get(key) ?? null)) entity.set(key, has.get(key) ?? null);
  }
};

function isSame(a: Data | undefined, b: Data | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return Object.is(a, b);
  const [first, second] = [a, b] as Record<string, Data>[] as [Record<string, Data>, Record<string, Data>];
  return (
    Object.keys(a).length === Object.keys(b).length && Object.keys(a).every((key) => isSame(first[key], second[key]))
  );
}
