// Finds the promises in a lock that a spec no longer keeps.
import type { Lock, LockEntry } from "../spec/lock.js";
import type { Spec } from "../spec/model.js";
import { promisesOf } from "./lock.js";

export interface BreakingChange {
  /** The entry of the lock that it breaks. */
  readonly key: string;
  readonly message: string;
}

const NOUNS: Readonly<Record<string, string>> = {
  fn: "function",
  get: "property",
  set: "setter of",
  value: "enum value",
  const: "constant",
};

/** Additions are not among them, nor is a new default or a higher version. */
export function breakingChanges(spec: Spec, lock: Lock): BreakingChange[] {
  const current = new Map(promisesOf(spec).map((entry) => [entry.key, entry]));
  const changes: BreakingChange[] = [];
  const add = (key: string, what: string): void => {
    changes.push({ key, message: `${key.replace(/^\w+/, (kind) => NOUNS[kind] ?? kind)}: ${what}` });
  };
  for (const old of lock.entries.values()) {
    const now = current.get(old.key);
    const found = now && (old.key.startsWith("handle ") ? lostBase(old, current) : differences(old, now));
    for (const what of found ?? ["was removed"]) add(old.key, what);
  }
  const retired = new Map(lock.retired.map(({ slot, key }) => [slot, key]));
  for (const { key, slot } of current.values()) {
    if (retired.has(slot)) add(key, `reuses slot ${slot}, retired with ${retired.get(slot)}`);
  }
  return changes;
}

/** A handle may gain a base, or another level between it and its base. */
function lostBase(old: LockEntry, current: ReadonlyMap<string, LockEntry>): string[] {
  const baseOf = (entry: LockEntry | undefined): string | undefined => entry?.shape.split(" extends ")[1];
  let base = baseOf(current.get(old.key));
  while (base && base !== baseOf(old)) base = baseOf(current.get(`handle ${base}`));
  return base === baseOf(old) ? [] : [`no longer extends ${baseOf(old)}`];
}

function differences(old: LockEntry, now: LockEntry): string[] {
  const moved = old.slot === now.slot ? [] : [`moved from slot ${old.slot ?? "none"} to slot ${now.slot ?? "none"}`];
  if (old.shape === now.shape) return moved;
  const [before, after] = [old.shape.trim(), now.shape.trim()];
  if (old.key.startsWith("interface ")) {
    const number = (shape: string): number => Number(shape.split(" ")[1]);
    return number(after) < number(before) ? [`went back from ${before} to ${after}`] : [];
  }
  if (!before.startsWith("(")) {
    return [`changed from ${before.replace(/^[:=] /, "")} to ${after.replace(/^[:=] /, "")}`];
  }
  const [was, is] = [splitShape(before), splitShape(after)];
  if (old.key.startsWith("struct ")) return memberDifferences(was.members, is.members, "field");
  const result = was.result === is.result ? [] : [`its result changed from ${was.result} to ${is.result}`];
  return [...moved, ...memberDifferences(was.members, is.members, "parameter"), ...result];
}

interface Member {
  readonly name: string;
  readonly type: string;
  readonly default?: string;
}

/** Takes `(a: i32 = 1, b: kept fn(x: f64)) -> bool` apart. Strings, lists and callbacks may hold commas and brackets. */
function splitShape(shape: string): { members: Member[]; result: string } {
  const members: Member[] = [];
  let depth = 0;
  let start = 1;
  for (const { 0: mark, index } of shape.matchAll(/"(?:[^"\\]|\\.)*"|[()[\],]/g)) {
    depth += Number(mark === "(" || mark === "[") - Number(mark === ")" || mark === "]");
    if (depth > 1 || (depth === 1 && mark !== ",")) continue;
    const [, name, type = "", given] = /^ ?(\w+): (.*?)(?: = (.*))?$/s.exec(shape.slice(start, index)) ?? [];
    if (name) members.push({ name, type, default: given });
    start = index + 1;
    if (depth === 0) break;
  }
  return { members, result: shape.slice(start).replace(/^ (-> )?/, "") || "nothing" };
}

function memberDifferences(before: Member[], after: Member[], noun: "field" | "parameter"): string[] {
  const layout = noun === "field" ? "its layout changed: " : "";
  const [had, has] = [before, after].map((list) => new Map(list.map((member) => [member.name, member]))) as [
    Map<string, Member>,
    Map<string, Member>,
  ];
  const found: string[] = [];
  const renamed = new Set<Member>();
  for (const [index, old] of before.entries()) {
    const inItsPlace = after[index];
    const now = has.get(old.name) ?? (inItsPlace && !had.has(inItsPlace.name) ? inItsPlace : undefined);
    const subject = `${noun} "${old.name}"`;
    if (!now) {
      found.push(`${layout}${subject} was removed`);
      continue;
    }
    if (now.name !== old.name) {
      renamed.add(now);
      found.push(`${subject} was renamed to "${now.name}"`);
    }
    if (now.type !== old.type) found.push(`${layout}${subject} ${typeChange(old.type, now.type)}`);
    if (old.default !== undefined && now.default !== old.default) {
      found.push(`the default of ${subject} changed from ${old.default} to ${now.default ?? "none"}`);
    }
  }
  for (const now of after) {
    if (!had.has(now.name) && !renamed.has(now)) found.push(`${layout}${noun} "${now.name}" was added`);
  }
  const order = (list: Member[]) =>
    list.flatMap(({ name }) => (had.has(name) && has.has(name) ? [name] : [])).join(", ");
  if (order(before) !== order(after)) {
    found.push(`${layout}the order of its ${noun}s changed from ${order(before)} to ${order(after)}`);
  }
  return found;
}

function typeChange(before: string, after: string): string {
  const lifetime = /\b(borrowed|once|kept)(?= fn\()/;
  return before.replace(lifetime, "") === after.replace(lifetime, "")
    ? `changed its lifetime from ${lifetime.exec(before)?.[0]} to ${lifetime.exec(after)?.[0]}`
    : `changed its type from ${before} to ${after}`;
}
