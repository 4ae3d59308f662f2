// The living entities, by id, by tag and by place.
import type { WorldEntity } from "./entity.js";
import type { Box } from "./grid.js";
import { byId, Group } from "./group.js";

const NOBODY: ReadonlySet<WorldEntity> = new Set();

export class Population {
  readonly byId = new Map<number, WorldEntity>();
  /** How many cells and boxes the last search looked at. */
  looked = 0;
  readonly solids = new Group<WorldEntity>();
  readonly colliders = new Group<WorldEntity>();
  private readonly everyone = new Group<WorldEntity>();
  private readonly byTag = new Map<string, Group<WorldEntity>>();
  /** Those that the grids have not caught up with. */
  private readonly unsettled: WorldEntity[] = [];

  add(entity: WorldEntity): void {
    this.byId.set(entity.id, entity);
    this.everyone.add(entity);
    for (const tag of entity.tagList) this.addTag(entity, tag);
    entity.alive = true;
    if (entity.motion) this.cast(entity);
  }

  remove(entity: WorldEntity): void {
    this.byId.delete(entity.id);
    this.everyone.remove(entity);
    for (const tag of entity.tagList) this.removeTag(entity, tag);
    entity.alive = false;
    if (entity.motion) this.cast(entity);
  }

  /** Puts it among the solids and the colliders, or takes it out. */
  cast(entity: WorldEntity): void {
    this.solids.include(entity, entity.alive && entity.isObstacle);
    this.colliders.include(entity, entity.alive && entity.collides);
  }

  addTag(entity: WorldEntity, tag: string): void {
    const group = this.byTag.get(tag) ?? new Group();
    if (group.size === 0) this.byTag.set(tag, group);
    group.add(entity);
  }

  removeTag(entity: WorldEntity, tag: string): void {
    const group = this.byTag.get(tag);
    group?.remove(entity);
    if (group?.size === 0) this.byTag.delete(tag);
  }

  moved(entity: WorldEntity): void {
    if (entity.isUnsettled) return;
    entity.isUnsettled = true;
    this.unsettled.push(entity);
  }

  /** Brings the grids up to date. */
  settle(): void {
    for (let entity = this.unsettled.pop(); entity; entity = this.unsettled.pop()) {
      entity.isUnsettled = false;
      if (!entity.alive) continue;
      this.everyone.moved(entity);
      if (entity.isObstacle) this.solids.moved(entity);
      if (entity.collides) this.colliders.moved(entity);
      for (const tag of entity.tagList) this.byTag.get(tag)?.moved(entity);
    }
  }

  count(tag: string | undefined): number {
    return this.group(tag)?.size ?? 0;
  }

  oldest(tag: string): WorldEntity | undefined {
    return this.byTag.get(tag)?.oldest;
  }

  /** Oldest first. Copy it before running a script. */
  tagged(tag: string | undefined): ReadonlySet<WorldEntity> {
    return this.group(tag)?.inOrder ?? NOBODY;
  }

  /** Oldest first, and without `box` itself if that is an entity. */
  overlapping(box: Box, tag: string | undefined): WorldEntity[] {
    return this.search(this.group(tag), box);
  }

  /** The same in any group. */
  search(group: Group<WorldEntity> | undefined, box: Box): WorldEntity[] {
    this.settle();
    const found: WorldEntity[] = [];
    this.looked = 1 + (group?.search(box, found) ?? 0);
    const self = found.indexOf(box as WorldEntity);
    if (self >= 0) found.splice(self, 1);
    return found.length > 1 ? found.sort(byId) : found;
  }

  private group(tag: string | undefined): Group<WorldEntity> | undefined {
    return tag === undefined ? this.everyone : this.byTag.get(tag);
  }
}
