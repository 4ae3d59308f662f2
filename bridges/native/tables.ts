// One host's call table as C sees it: by interface and version, or flat. All its plugins share these.
import { layoutEntry, slotsOf, type Table, tablesOf } from "../../src/generate/native/abi.js";
import type { Core } from "../../src/host/core.js";
import { messageOf } from "../../src/host/errors.js";
import { withNativeForms } from "../../src/spec/grown-structs.js";
import { SPEC_LIMITS } from "../../src/spec/limits.js";
import type { Fn, Spec } from "../../src/spec/model.js";
import { qualifiedName } from "../../src/spec/names.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { FAILED, STATUS } from "./calls.js";
import { slotPointer } from "./host-calls.js";
import { type Address, signature, Trampolines } from "./runtime.js";
import { visit } from "./visit.js";

/** It reads no argument, so it can stand for any signature. */
const EMPTY_SLOT = new Trampolines().add(signature(STATUS, []), () => {
  if (visit) visit.error = new Error("this host has no function in that slot of the call table");
  return FAILED;
});

/** Hosts have the engine's functions in common, so they share the pointers to them. */
const shared = new Map<Fn, { readonly pointer: Address; readonly trampolines: Trampolines; hosts: number }>();

export class Tables {
  /** For whatever else lasts as long as the host. */
  readonly trampolines = new Trampolines();
  private readonly pointers = new Map<Fn, Address>();
  private readonly unusable = new Map<Fn, unknown>();
  /** By what is in them, so that asking again, as each reload does, costs nothing. */
  private readonly made = new Map<string, Address>();

  constructor(private readonly core: Core) {}

  /** Makes a pointer for each new function. By the time that a plugin asks for one, it is too late. */
  prepare(): void {
    for (const fn of this.specs.flatMap(slotsOf)) {
      if (!fn || this.pointers.has(fn)) continue;
      try {
        const trampolines = new Trampolines();
        const entry = shared.get(fn) ?? { pointer: slotPointer(fn, trampolines), trampolines, hosts: 0 };
        entry.hosts++;
        shared.set(fn, entry);
        this.pointers.set(fn, entry.pointer);
      } catch (error) {
        this.unusable.set(fn, error);
      }
    }
  }

  /** With a layout, the table has those functions in that order. */
  ofInterface(name: string, version: number, layout: readonly string[] | undefined): Address {
    const all = this.specs.flatMap(tablesOf);
    const named = all.filter(({ of }) => of.name === name);
    // A plugin's interface may have taken the place of a built-in one. The layout tells which is meant.
    const table = named.find((one) => layout?.every((entry) => entriesOf(one).has(entry))) ?? named[0];
    if (!table) {
      const names = all.map(({ of }) => of.name);
      const hint = didYouMean(name, names) || " If a plugin provides it, load that one first.";
      throw new Error(`this host has no interface "${name}".${hint}`);
    }
    if (version < 1 || version > table.version) {
      throw new Error(`this host has "${name}" up to version ${table.version}, and no version ${version}`);
    }
    const entries = entriesOf(table);
    const find = (entry: string): Fn => entries.get(entry) ?? refuse(table, entry);
    return this.table(layout?.map(find) ?? table.functions);
  }

  flat(name: string, count: number): Address {
    const spec = this.specs.find(({ interfaces }) => interfaces.some((iface) => iface.name === name));
    if (!spec) throw new Error(`this host has no interface "${name}"`);
    if (count > SPEC_LIMITS.slots) throw new RangeError(`a table has at most ${SPEC_LIMITS.slots} slots, not ${count}`);
    const slots = slotsOf(spec);
    return this.table(Array.from({ length: count }, (_, index) => slots[index]));
  }

  release(): void {
    this.trampolines.release();
    for (const fn of this.pointers.keys()) {
      const entry = shared.get(fn);
      if (!entry || --entry.hosts > 0) continue;
      entry.trampolines.release();
      shared.delete(fn);
    }
  }

  /** DOME's classes have no types, so they have no C form. */
  private get specs(): Spec[] {
    return this.core.table.specs
      .filter(({ interfaces }) => !interfaces.some(({ module }) => module))
      .map(withNativeForms);
  }

  private table(functions: readonly (Fn | undefined)[]): Address {
    const pointers = functions.map((fn) => {
      const pointer = fn ? this.pointers.get(fn) : EMPTY_SLOT;
      if (pointer) return pointer;
      throw new Error(`${qualifiedName(fn as Fn)} cannot be called from C: ${messageOf(this.unusable.get(fn as Fn))}`);
    });
    const key = pointers.join();
    if (!this.made.has(key)) this.made.set(key, this.trampolines.table(pointers));
    return this.made.get(key) as Address;
  }
}

const entryCache = new WeakMap<object, Map<string, Fn>>();

function entriesOf({ of, functions }: Table): Map<string, Fn> {
  // A rebuilt plugin may have added to its table.
  if (entryCache.get(of)?.size !== functions.length)
    entryCache.set(of, new Map(functions.map((fn) => [layoutEntry(fn), fn])));
  return entryCache.get(of) as Map<string, Fn>;
}

function refuse({ of, functions }: Table, entry: string): never {
  const [role, name] = entry.split(" ");
  const exists = functions.some((fn) => fn.role === role && fn.name === name);
  const what = exists ? "has another signature in this host" : "is not in this host";
  throw new Error(`${of.name}.${name} ${what}. Generate the header from the host's spec, and build again.`);
}
