// Entities in the State tab. There may be very many, so only those that a page has opened are spelt out.

import type { Engine } from "../../engine/engine.js";
import type { Entity } from "../../engine/generated/api.js";
import { addTo } from "../../host/reload/align.js";
import type { StateRow } from "../protocol.js";
import { shortened } from "./journal.js";
import { counted, numberText, TEXT_CHARACTERS, valueRows } from "./value-rows.js";

/** Up to this many entities are listed as they are. More are grouped by tag. */
const FEW = 20;
/** A longer list is cut into ranges of ids, which stay the same while entities come and go. */
const MAX_LISTED = 100;
const DATA_ROWS = 200;
/** Those that are true are shown. */
const TRAITS: Partial<Record<keyof Entity, string>> = {
  solid: "solid",
  oneWay: "one-way",
  collides: "collides",
  onFloor: "on floor",
  onWall: "on wall",
  onCeiling: "on ceiling",
  stuck: "stuck",
};

/** Oldest first. A script that a debugger holds is not charged for the look. */
export function entitiesOf({ core, features }: Engine): readonly Entity[] {
  return core.calls.outside(() => features.apis.world.all(undefined));
}

export class EntityRows {
  /** `opened` has the `fold` of each row whose items the page wants. */
  constructor(private readonly opened: ReadonlySet<string>) {}

  ofWorld(entities: readonly Entity[]): StateRow[] {
    if (entities.length === 0) return [];
    const head: StateRow = { depth: 0, key: "world", kind: "group", text: countOf(entities) };
    if (entities.length <= FEW) return [head, ...this.list("", entities, 1)];
    const byTag = new Map<string, Entity[]>();
    for (const entity of entities) for (const tag of entity.tags()) addTo(byTag, tag, entity);
    const tags = [...byTag.keys()].sort();
    const rows = [head, ...this.group("all", "all entities", entities, 1)];
    for (const tag of tags.slice(0, MAX_LISTED)) {
      const name = shortened(tag, TEXT_CHARACTERS);
      rows.push(...this.group(`tag ${name}`, JSON.stringify(name), byTag.get(tag) as Entity[], 1));
    }
    if (tags.length <= MAX_LISTED) return rows;
    return [...rows, { depth: 1, key: "…", kind: "note", text: `${tags.length - MAX_LISTED} more tags` }];
  }

  /** `text` stands beside `key` in the entity's own row. */
  ofEntity(entity: Entity, key: string, text: string, depth: number): StateRow[] {
    const fold = `entity ${entity.id}`;
    const head: StateRow = { depth, key, kind: "entity", text, fold, entity: entity.id };
    if (!this.opened.has(fold)) return [head];
    const { x, y, vx, vy, width, height } = entity;
    const row = (key: string, kind: StateRow["kind"], text: string): StateRow => ({
      depth: depth + 1,
      key,
      kind,
      text,
    });
    const traits = Object.entries(TRAITS).flatMap(([prop, text]) => (entity[prop as keyof Entity] ? text : []));
    const data = Object.fromEntries(entity.keys().map((name) => [name, entity.get(name, null)]));
    return [
      head,
      row("position", "number", pair(x, y)),
      row("velocity", "number", pair(vx, vy)),
      row("size", "number", pair(width, height, " × ")),
      entity.tags().length > 0 ? row("tags", "string", tagsOf(entity)) : row("tags", "note", "none"),
      ...(traits.length > 0 ? [row("movement", "constant", traits.join(", "))] : []),
      ...valueRows("data", data, depth + 1, DATA_ROWS),
    ];
  }

  private group(fold: string, key: string, entities: readonly Entity[], depth: number): StateRow[] {
    const head: StateRow = { depth, key, kind: "group", text: countOf(entities), fold };
    return this.opened.has(fold) ? [head, ...this.list(fold, entities, depth + 1)] : [head];
  }

  private list(fold: string, entities: readonly Entity[], depth: number): StateRow[] {
    if (entities.length <= MAX_LISTED) {
      return entities.flatMap((entity) => {
        const text = `${tagsOf(entity)} at ${pair(Math.round(entity.x), Math.round(entity.y))}`.trim();
        return this.ofEntity(entity, `Entity ${entity.id}`, text, depth);
      });
    }
    for (let span = MAX_LISTED; ; span *= MAX_LISTED) {
      const ranges = new Map<number, Entity[]>();
      for (const entity of entities) addTo(ranges, entity.id - ((entity.id - 1) % span), entity);
      if (ranges.size > MAX_LISTED) continue;
      return [...ranges].flatMap(([first, inRange]) => {
        const key = `${first} to ${first + span - 1}`;
        return this.group(`${fold}\0${key}`, key, inRange, depth);
      });
    }
  }
}

function countOf({ length }: readonly Entity[]): string {
  return counted(length, "entity", "entities");
}

function pair(first: number, second: number, between = ", "): string {
  return numberText(first) + between + numberText(second);
}

function tagsOf(entity: Entity): string {
  return shortened(entity.tags().join(", "), TEXT_CHARACTERS);
}
