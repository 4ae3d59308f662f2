// A copy of some of a host's state. A snapshot is one of everything; a load makes one of what it changes.
import { runAll } from "./run-all.js";

/**
 * Anything with state. What `save` gives is a plain record that shares nothing changeable with the live object.
 * `load` leaves it as it is, since any record may be loaded any number of times, in any order.
 */
export interface Stateful<Saved = unknown> {
  /** It hands its parts to `copy`. They are loaded after it. */
  save(copy: Copy): Saved;
  load?(saved: Saved): void;
  /** Throws if a snapshot's record cannot be loaded. It comes before anything has changed. */
  checkLoad?(saved: Saved): void;
}

/** Memory that a copy keeps alive. Copies of one thing share the blocks that have not changed. */
export type Blocks = readonly { readonly byteLength: number }[];

/** About what a saved record and an item of a saved list take. */
const [RECORD_BYTES, ITEM_BYTES] = [250, 16];

export class Copy {
  private readonly parts: Stateful[] = [];
  private readonly records: unknown[] = [];
  private readonly blocks = new Map<object, Blocks>();
  private items = 0;

  /** A brief copy is loaded at most once, before anything in it is saved again. */
  constructor(readonly isBrief: boolean) {}

  add(part: Stateful): void {
    const index = this.parts.push(part) - 1;
    this.records.push(undefined);
    this.records[index] = part.save(this);
  }

  /**
   * For what there may be very many of. A brief copy leaves them out, so that a load costs only what it changes:
   * each calls `Transactions.willChange` for itself.
   */
  members(members: Iterable<Stateful>): void {
    if (!this.isBrief) for (const member of members) this.add(member);
  }

  /** Keeps a record's fields, and what each `Map`, `Set` and array among them holds. Nothing deeper may change. */
  fields<Record extends object>(record: Record, names?: readonly (keyof Record)[]): void {
    this.add(new Fields(record, (names ?? Object.keys(record)) as string[]));
    for (const { contents } of this.records.at(-1) as Field[]) this.items += contents?.length ?? 0;
  }

  /** Only for `bytesBeyond`. */
  holds(of: object, blocks: Blocks): void {
    this.blocks.set(of, blocks);
  }

  held(): ReadonlySet<Stateful> {
    return new Set(this.parts);
  }

  checkLoad(): void {
    for (const [index, part] of this.parts.entries()) part.checkLoad?.(this.records[index]);
  }

  /** Every part is loaded, even after an embedder's or a plugin's has thrown. */
  load(): void {
    runAll(this.parts, (part, index) => part.load?.(this.records[index]));
  }

  /** About how much memory it keeps alive that `other` does not. */
  bytesBeyond(other: Copy | undefined): number {
    let bytes = this.parts.length * RECORD_BYTES + this.items * ITEM_BYTES;
    for (const [of, blocks] of this.blocks) {
      const others = other?.blocks.get(of) ?? [];
      if (others === blocks) continue;
      for (let index = 0; index < blocks.length; index++) {
        const block = blocks[index] as Blocks[number];
        bytes += ITEM_BYTES + (block === others[index] ? 0 : block.byteLength + RECORD_BYTES);
      }
    }
    return bytes;
  }
}

interface Field {
  readonly name: string;
  readonly value: unknown;
  /** For a map, its keys and then its values. */
  readonly contents: readonly unknown[] | undefined;
}

class Fields implements Stateful<Field[]> {
  constructor(
    private readonly record: object,
    private readonly names: readonly string[],
  ) {}

  save(): Field[] {
    return this.names.map((name) => {
      const value = (this.record as Record<string, unknown>)[name];
      return { name, value, contents: contentsOf(value) };
    });
  }

  load(fields: Field[]): void {
    for (const { name, value, contents } of fields) {
      (this.record as Record<string, unknown>)[name] = value;
      if (contents) refill(value, contents);
    }
  }
}

function contentsOf(value: unknown): unknown[] | undefined {
  if (value instanceof Map) return [...value.keys()].concat([...value.values()]);
  if (value instanceof Set) return [...value];
  return Array.isArray(value) ? value.slice() : undefined;
}

function refill(collection: unknown, contents: readonly unknown[]): void {
  if (collection instanceof Map) {
    const size = contents.length / 2;
    collection.clear();
    for (let index = 0; index < size; index++) collection.set(contents[index], contents[size + index]);
  } else if (collection instanceof Set) {
    collection.clear();
    for (const item of contents) collection.add(item);
  } else if (Array.isArray(collection)) {
    collection.length = contents.length;
    for (let index = 0; index < contents.length; index++) collection[index] = contents[index];
  }
}
