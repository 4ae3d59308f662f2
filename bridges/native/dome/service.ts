// One of the tables that `DOME_getAPI` gives. Its functions act for whichever plugin is running,
// so the process needs only one of each.
import { messageOf } from "../../../src/host/errors.js";
import { type Address, type CType, signature, Trampolines } from "../runtime.js";
import { visit } from "../visit.js";
import type { DomeBuild } from "./build.js";

export interface Entry {
  readonly result: CType;
  readonly params: readonly CType[];
  /** If it throws, C gets `fallback`, and the script's call or the hook fails once C has returned. */
  // biome-ignore lint/suspicious/noExplicitAny: `params` says what koffi gives
  readonly code: (build: DomeBuild, ...args: any[]) => unknown;
  /** C cannot be unwound, so it should be something that the plugin can go on with. The default is 0. */
  readonly fallback?: () => unknown;
}

/** In the order of the header's struct. */
export type Service = Readonly<Record<string, Entry>>;

export const entry = (
  result: CType,
  params: readonly CType[],
  code: Entry["code"],
  fallback?: () => unknown,
): Entry => ({
  result,
  params,
  code,
  fallback,
});

const trampolines = new Trampolines();

export function tableOf(service: Service): Address {
  return trampolines.table(Object.entries(service).map(([name, one]) => pointerOf(name, one)));
}

export function pointerOf(name: string, { result, params, code, fallback }: Entry): Address {
  const nothing = fallback ?? (() => (result === "bool" ? false : 0));
  return trampolines.add(signature(result, params), (...args) => {
    const build = visit?.build as DomeBuild | undefined;
    try {
      return build ? code(build, ...args) : nothing();
    } catch (cause) {
      build?.fail(new Error(`${name}: ${messageOf(cause)}`, { cause }));
      return nothing();
    }
  });
}
