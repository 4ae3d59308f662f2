// An API that a plugin brings: its spec, and the call of each function in it.

import { promisesOf } from "../../src/generate/lock.js";
import { ownHandles, slotsOf } from "../../src/generate/native/abi.js";
import type { SlotFunction } from "../../src/host/api.js";
import { checkSpec } from "../../src/spec/check.js";
import { Problems } from "../../src/spec/errors.js";
import { parseJson } from "../../src/spec/json/nodes.js";
import { readModelJson } from "../../src/spec/json/read.js";
import type { Fn, Spec } from "../../src/spec/model.js";
import { qualifiedName } from "../../src/spec/names.js";
import { parseSpec } from "../../src/spec/parse.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { Convention, type Lend } from "./calls.js";
import { CANCEL } from "./host-table.js";
import { type Address, POINTER_BYTES, readPointer, readText, readTexts } from "./runtime.js";
import type { TrestleBuild } from "./trestle-build.js";
import { Visit } from "./visit.js";

export interface Provided {
  /** After a reload it is still the first build's with any additions, since running scripts are bound to that. */
  spec: Spec;
  /** By slot. */
  readonly functions: readonly Address[];
  readonly finalizers: ReadonlyMap<string, Address>;
}

/** Reads and checks the arguments of `provide`. */
export function readProvided(file: string, text: Address, slots: Address, count: number, handles: Address): Provided {
  if (!text || (!slots && count > 0)) throw new Error("the spec and the slots cannot be NULL");
  const spec = readSpec({ file, text: readTexts(text).join("") });
  const functions = slotsOf(spec).map((fn, slot) => {
    if (!fn) return 0;
    const name = `${qualifiedName(fn)} is in slot ${slot}`;
    if (slot >= count) throw new RangeError(`${name}, which is out of range: the table has ${count} slots`);
    const address = readPointer(slots, slot);
    if (!address) throw new Error(`${name}, which is NULL`);
    Convention.ofFunction(fn);
    return address;
  });

  const finalizers = new Map(ownHandles(spec).map(({ name }) => [name, 0]));
  for (let at = handles; at && readPointer(at); at += 2 * POINTER_BYTES) {
    const name = readText(readPointer(at));
    if (!finalizers.has(name))
      throw new Error(`the spec has no handle "${name}".${didYouMean(name, finalizers.keys())}`);
    finalizers.set(name, readPointer(at, 1));
  }
  return { spec, functions, finalizers };
}

function readSpec(source: { file: string; text: string }): Spec {
  if (!source.text.trimStart().startsWith("{")) return parseSpec([source]);
  const problems = new Problems();
  return checkSpec(readModelJson(parseJson(source, problems), problems), problems);
}

/** What stops one build's API from taking the place of another's, if anything does. Additions do not. */
export function differenceOf(before: readonly Provided[], after: readonly Provided[]): string | undefined {
  const promises = (all: readonly Provided[]): Map<string, string> =>
    new Map(
      all.flatMap(({ spec }, index) =>
        promisesOf(spec).map(({ key, slot, shape }) => [key, `${index} ${slot}${shape}`]),
      ),
    );
  const [old, fresh] = [promises(before), promises(after)];
  const changed = [...old.keys()].find((key) => {
    return key.startsWith("interface ") ? !fresh.has(key) : old.get(key) !== fresh.get(key);
  });
  if (changed || before.length !== after.length) return changed ?? "the number of specs that it provides";
  // Thunks that are bound know the values of an enum or of flags.
  const enums = new Set(
    before.flatMap(({ spec }) => spec.types.flatMap(({ name }) => [`value ${name}`, `flag ${name}`])),
  );
  return [...fresh.keys()].find((key) => !old.has(key) && enums.has(key.split(".")[0] as string));
}

export function providedCode(build: TrestleBuild, fn: Fn, address: Address): SlotFunction {
  const { plugin, side } = build;
  const convention = Convention.ofFunction(fn);
  const code = build.library.functionAt(address, convention.type);
  const callbacks = convention.args.flatMap(({ callback }) => callback ?? []);
  for (const type of callbacks) build.lent.prepare(type);

  const call = (values: unknown[], lend?: Lend): unknown => {
    const current = new Visit(plugin, build);
    try {
      return convention.call(code, [], values, current, side, lend);
    } finally {
      current.end();
    }
  };
  if (callbacks.length === 0) return (...values) => call(values);

  return (...values) => {
    const borrowed: Address[] = [];
    try {
      return call(values, (callback, type) => {
        const [pointer, id] = build.lent.lend(callback, type, fn.self && (values[0] as object));
        if (type.lifetime === "borrowed") borrowed.push(id);
        return [pointer, id, CANCEL];
      });
    } finally {
      for (const id of borrowed) build.lent.takeBack(id);
    }
  };
}
