// The object behind an `Entity` handle.
import type { Callback, Subscription } from "../../host/callback.js";
import { CallbackList } from "../../host/callback-list.js";
import type { Core } from "../../host/core.js";
import { type Data, dataSize } from "../../host/data.js";
import { ScriptError } from "../../host/errors.js";
import { ITEM_BYTES } from "../../host/limits.js";
import type { Owner } from "../../host/owner.js";
import type { Stateful } from "../../host/state/copy.js";
import type { Effort } from "../effort.js";
import type { Contact, Entity, SpawnOptions } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { checkName } from "../listeners.js";
import type { Payer, Quota } from "../quota.js";
import { type Bill, rebill } from "./bill.js";
import { Body, type Motion, type Shape } from "./body.js";
import { overlap } from "./grid.js";
import type { Overlaps } from "./overlaps.js";
import type { Population } from "./population.js";
import { floorsUnder } from "./probes.js";
import type { SolidLayers } from "./solid-layers.js";
import { THINNEST } from "./sweep.js";
import type { Watches } from "./watches.js";

/** What the entities of one host share. */
export interface World {
  readonly core: Core;
  readonly effort: Effort;
  readonly population: Population;
  readonly overlaps: Overlaps;
  readonly updates: Watches<{ entity: Entity; action: Callback<[Entity, number], void> }>;
  readonly contacts: Watches<{ entity: WorldEntity; action: Callback<[Entity, Contact], void> }>;
  readonly solidLayers: SolidLayers;
  readonly entities: Quota;
  readonly memory: Quota;
}

/** What a tag costs beyond its text: its place in a group, and perhaps that group. */
const TAG_BYTES = 8 * ITEM_BYTES;

/** Only a living one is saved. */
interface Saved extends Readonly<Shape> {
  readonly motion: Readonly<Motion> | undefined;
  readonly tagList: readonly string[];
  readonly data: Map<string, Data> | undefined;
  readonly bytes: number;
  readonly bill: Bill | undefined;
}

export class WorldEntity extends Body implements Entity, Stateful<Saved> {
  alive = false;
  /** It is on the population's list of those that moved. */
  isUnsettled = false;
  /** Replaced, never changed. */
  tagList: readonly string[];
  private data: Map<string, Data> | undefined;
  /** A copy has the same `data`, so a change needs a new one. */
  private sharesData = false;
  /** What its tags and data cost. */
  private bytes = 0;
  /** Only once a script other than its spawner has changed that. */
  private bill: Bill | undefined;
  private farewells: CallbackList<[Entity]> | undefined;
  private isLeaving = false;
  /** Its spawner. */
  readonly payer: Payer;

  /** It checks the options, and changes nothing until `enter`. */
  constructor(
    private readonly world: World,
    readonly id: number,
    options: Partial<SpawnOptions> = {},
  ) {
    super(options);
    const { tags = [], data = null } = options;
    this.payer = world.core.calls.current;
    this.tagList = tags.length > 1 ? [...new Set(tags)] : tags;
    checkTagCount(this.tagList.length);
    for (const tag of this.tagList) this.bytes += tagBytes(tag);
    for (const [key, value] of entriesOf(data)) {
      if (value === null) continue;
      this.bytes += entryBytes(key, value);
      this.data = (this.data ?? new Map()).set(key, value);
    }
  }

  enter(): void {
    const { core, entities, memory, population } = this.world;
    entities.check(this.payer, 1);
    memory.check(this.payer, this.bytes);
    core.ownStateful(this, this.payer, () => this.leave());
    core.handles.entryFor(this).number = this.id;
    entities.charge(this.payer, 1);
    memory.charge(this.payer, this.bytes);
    population.add(this);
  }

  /** Its spawner, if that is a guest. */
  get guest(): Owner | undefined {
    return this.payer?.guest === undefined ? undefined : this.payer;
  }

  /** One that is solid or collides is left to `Movement`. */
  move(seconds: number): void {
    const { shape } = this;
    if ((shape.vx === 0 && shape.vy === 0) || this.motion !== undefined) return;
    shape.x += shape.vx * seconds;
    shape.y += shape.vy * seconds;
    this.world.population.moved(this);
  }

  contacts(): Contact[] {
    return this.motion?.contacts.filter(({ entity }) => entity?.alive !== false) ?? [];
  }

  dropThrough(): boolean {
    const { motion } = this;
    const floors = motion?.collides ? floorsUnder(this.world, this) : [];
    if (!motion || floors.length === 0 || floors.some(({ isOneWay }) => !isOneWay)) return false;
    // Past its top a platform no longer holds it. One that moves could get under its feet again.
    this.y += THINNEST;
    motion.dropsFrom = floors.flatMap(({ entity }) => entity ?? []);
    motion.contacts = motion.contacts.filter(({ side }) => side !== "floor");
    return true;
  }

  tags(): readonly string[] {
    return this.tagList;
  }

  hasTag(tag: string): boolean {
    return this.tagList.includes(tag);
  }

  addTag(tag: string): void {
    if (this.hasTag(tag)) return;
    checkTagCount(this.tagList.length + 1);
    this.resize(tagBytes(tag));
    this.tagList = [...this.tagList, tag];
    this.world.population.addTag(this, tag);
  }

  removeTag(tag: string): void {
    if (!this.hasTag(tag)) return;
    this.resize(-tagBytes(tag));
    this.tagList = this.tagList.filter((other) => other !== tag);
    this.world.population.removeTag(this, tag);
  }

  get(key: string, fallback: Data): Data {
    return this.data?.get(key) ?? fallback;
  }

  set(key: string, value: Data): void {
    this.resize(entryBytes(key, value) - entryBytes(key, this.get(key, null)));
    if (this.sharesData) [this.data, this.sharesData] = [this.data && new Map(this.data), false];
    if (value === null) this.data?.delete(key);
    else this.data = (this.data ?? new Map()).set(key, value);
  }

  keys(): string[] {
    this.world.effort.spend(this.data?.size ?? 0);
    return [...(this.data?.keys() ?? [])].sort();
  }

  overlaps(other: Entity): boolean {
    return overlap(this, other);
  }

  overlapping(tag: string | undefined): WorldEntity[] {
    const { population, effort } = this.world;
    const found = population.overlapping(this, tag);
    effort.spend(population.looked, population.count(tag));
    return found;
  }

  onUpdate(action: Callback<[Entity, number], void>): Subscription {
    action.tieTo(this);
    this.world.updates.add({ entity: this, action });
    return action;
  }

  onOverlap(tag: string, action: Callback<[Entity, Entity], void>): Subscription {
    action.tieTo(this);
    return this.world.overlaps.watch(this, tag, action);
  }

  onContact(action: Callback<[Entity, Contact], void>): Subscription {
    action.tieTo(this);
    this.world.contacts.add({ entity: this, action });
    return action;
  }

  onDestroy(action: Callback<[Entity], void>): Subscription {
    action.tieTo(this);
    this.farewells ??= new CallbackList();
    this.farewells.add(action);
    return action;
  }

  tie(subscription: Subscription): void {
    (subscription as Callback).tieTo(this);
  }

  destroy(): void {
    if (this.isLeaving) return;
    this.isLeaving = true;
    try {
      for (const action of this.farewells?.all ?? []) this.bidFarewell(action);
    } finally {
      this.isLeaving = false;
      this.leave();
    }
  }

  save(): Saved {
    const { x, y, vx, vy, width, height } = this.shape;
    const { tagList, data, bytes, bill, motion } = this;
    this.sharesData = true;
    return { x, y, vx, vy, width, height, tagList, data, bytes, bill, motion: motion && { ...motion } };
  }

  load({ x, y, vx, vy, width, height, tagList, data, bytes, bill, motion }: Saved): void {
    const { population } = this.world;
    if (this.alive && tagList !== this.tagList) population.remove(this);
    Object.assign(this.shape, { x, y, vx, vy, width, height });
    const hasRole = this.motion !== undefined || motion !== undefined;
    this.motion = motion && { ...motion };
    if (hasRole) this.recast();
    [this.tagList, this.data, this.bytes, this.bill, this.sharesData] = [tagList, data, bytes, bill, true];
    if (this.alive) population.moved(this);
    else population.add(this);
  }

  /** The script that destroys an entity is not to blame for a fault in someone's `on_destroy`. */
  private bidFarewell(action: Callback<[Entity]>): void {
    const { core } = this.world;
    try {
      action(this);
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      // A script that was stopped has reported that itself.
      if (error.kind === "error") core.report(error);
    }
  }

  private leave(): void {
    const { core, entities, memory, population } = this.world;
    if (!this.alive) return;
    this.changed();
    population.remove(this);
    entities.refund(this.payer, 1);
    if (this.bill) for (const [payer, bytes] of this.bill) memory.refund(payer, bytes);
    else memory.refund(this.payer, this.bytes);
    core.release(this);
  }

  private resize(bytes: number): void {
    this.changed();
    if (bytes === 0) return;
    const { memory, core } = this.world;
    const writer = core.calls.current;
    if (!this.bill && (writer === this.payer || bytes < 0)) memory.charge(this.payer, bytes);
    else this.bill = rebill(memory, this.bill ?? new Map([[this.payer, this.bytes]]), writer, bytes);
    this.bytes += bytes;
  }

  protected reshaped(): Shape {
    this.world.population.moved(this);
    return this.changed();
  }

  /** Comes before each change. One that has ended can still be reached by a statement that runs again. */
  protected changed(): Shape {
    if (this.alive) this.world.core.transactions.willChange(this);
    return this.shape;
  }

  protected recast(): void {
    if (this.alive) this.world.population.cast(this);
  }
}

function checkTagCount(count: number): void {
  const limit = ENGINE_LIMITS.tagsPerEntity;
  if (count > limit) throw new RangeError(`an entity has at most ${limit} tags`);
}

function tagBytes(tag: string): number {
  checkName(tag);
  return TAG_BYTES + tag.length;
}

function entryBytes(key: string, value: Data): number {
  checkName(key);
  return value === null ? 0 : ITEM_BYTES + key.length + dataSize(value);
}

export function entriesOf(data: Data): [string, Data][] {
  // Lua cannot tell an empty map from an empty list.
  if (data === null || (Array.isArray(data) && data.length === 0)) return [];
  if (typeof data === "object" && !Array.isArray(data) && !(data instanceof Uint8Array)) return Object.entries(data);
  throw new TypeError("an entity's data is a map of keys to values");
}
