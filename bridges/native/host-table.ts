// `trestle_host`. Its functions act for whichever plugin is running, so the process needs only one.
import type { Subscription } from "../../src/host/callback.js";
import { messageOf } from "../../src/host/errors.js";
import { quote } from "../../src/host/values/bad-value.js";
import type { HandleType } from "../../src/spec/model.js";
import { SUBSCRIPTION } from "../../src/spec/subscription.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { FAILED, OK, STATUS } from "./calls.js";
import { type Address, type CType, POINTER, readText, readTexts, signature, Trampolines } from "./runtime.js";
import { scratch } from "./scratch.js";
import type { TrestleBuild } from "./trestle-build.js";
import { type Visit, visit } from "./visit.js";

const ABI_VERSION = 1;

const trampolines = new Trampolines();

/** Any failure sets the last error and gives 0, which is NULL, false and TRESTLE_FAILED. */
function entry(
  result: CType,
  params: CType[],
  code: (current: Visit & { build: TrestleBuild }, a: number, b: number, c: number, d: number) => unknown,
): Address {
  return trampolines.add(signature(result, params), (a, b, c, d) => {
    const current = visit as (Visit & { build: TrestleBuild }) | undefined;
    try {
      return current ? code(current, a, b, c, d) : 0;
    } catch (error) {
      if (current) current.error = error;
      return 0;
    }
  });
}

function subscriptionAt({ plugin }: Visit, id: Address): Subscription | undefined {
  const found = plugin.core.handles.live.get(id);
  return found?.type === SUBSCRIPTION ? (found.object as Subscription) : undefined;
}

/** A plugin's own type comes before another of that name. */
function handleNamed({ plugin, build }: Visit & { build: TrestleBuild }, text: Address): HandleType {
  const name = readText(text);
  const handles = plugin.core.table.types.filter((type) => type.kind === "handle");
  const named = handles.filter((each) => each.name === name);
  const type = named.find((each) => build.side.finalizers.has(each)) ?? named.at(-1);
  if (type) return type;
  throw new Error(
    `this host has no handle ${quote(name)}.${didYouMean(
      name,
      handles.map((each) => each.name),
    )}`,
  );
}

/** `trestle_lineage_table`. It is apart from `trestle_host`, so that the version of that stays as it is. */
const LINEAGE = trampolines.table([
  entry("uint8_t", [POINTER, POINTER], (current, handle, name) =>
    Number(current.build.side.isA(handle, handleNamed(current, name))),
  ),
  entry(STATUS, [POINTER, POINTER], (current, object, name) => {
    current.build.side.setType(object, handleNamed(current, name));
    return OK;
  }),
]);

const inOrder = {
  getInterface: entry(POINTER, [POINTER, "uint32_t", POINTER], ({ build }, text, version, layout) => {
    const name = readText(text);
    if (name === "trestle.lineage" && version === 1) return LINEAGE;
    return build.tables.ofInterface(name, version, layout ? readTexts(layout) : undefined);
  }),
  getCallTable: entry(POINTER, [POINTER, "size_t"], ({ build }, name, count) =>
    build.tables.flat(readText(name), count),
  ),
  lastError: entry(POINTER, [], ({ error }) => scratch.copy(error === undefined ? "" : messageOf(error))),
  fail: entry(STATUS, [POINTER], (current, text) => {
    const message = readText(text);
    // Passing the last error on keeps it, with the script's line that it may have.
    if (current.error === undefined || messageOf(current.error) !== message) current.error = new Error(message);
    return FAILED;
  }),
  scratch: entry(POINTER, ["size_t"], (_, size) => scratch.zeroed(size)),
  cancel: entry("void", [POINTER], (current, id) => subscriptionAt(current, id)?.cancel()),
  isActive: entry("uint8_t", [POINTER], (current, id) => Number(subscriptionAt(current, id)?.active ?? false)),
  provide: entry(STATUS, [POINTER, POINTER, "size_t", POINTER], ({ build }, spec, slots, count, handles) => {
    build.provide(spec, slots, count, handles);
    return OK;
  }),
  keepHandle: entry("void", [POINTER], ({ build }, object) => build.side.keep(object)),
  endHandle: entry("void", [POINTER], ({ build }, object) => build.side.endAt(object)),
};

// The version is padded to the size of a pointer, and the machine is little-endian.
export const HOST = trampolines.table([ABI_VERSION, ...Object.values(inOrder)]);

/** It is also the release hook of each callback that a plugin is given. */
export const CANCEL = inOrder.cancel;
