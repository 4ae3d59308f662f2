// Finds and reports the overlaps that scripts have asked about, once a frame.
import type { Callback } from "../../host/callback.js";
import type { Core } from "../../host/core.js";
import type { Owner } from "../../host/owner.js";
import { blame } from "../blame.js";
import type { Entity } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { checkName } from "../listeners.js";
import type { WorldEntity } from "./entity.js";
import { overlap } from "./grid.js";
import type { Population } from "./population.js";
import { Watches } from "./watches.js";

type Action = Callback<[Entity, Entity], void>;

interface Watch {
  /** One entity, or a tag. */
  readonly subject: WorldEntity | string;
  readonly otherTag: string;
  readonly action: Action;
}

export class Overlaps {
  private readonly watches = new Watches<Watch>();
  /** The tests made for each script in this frame. This time is outside its callbacks, so its clock misses it. */
  private readonly tests = new Map<Owner, number>();

  constructor(
    private readonly core: Core,
    private readonly population: Population,
  ) {}

  watch(subject: WorldEntity | string, otherTag: string, action: Action): Action {
    if (typeof subject === "string") checkName(subject);
    checkName(otherTag);
    this.watches.add({ subject, otherTag, action });
    return action;
  }

  report(): void {
    if (this.tests.size > 0) this.tests.clear();
    for (const watch of this.watches.all) {
      const { subject } = watch;
      if (typeof subject !== "string") this.reportFor(subject, watch);
      else if (this.mayGoOn(watch.action)) {
        for (const entity of [...this.population.tagged(subject)]) this.reportFor(entity, watch);
      }
    }
  }

  private reportFor(entity: WorldEntity, { subject, otherTag, action }: Watch): void {
    if (!entity.alive || !this.mayGoOn(action)) return;
    const others = this.population.overlapping(entity, otherTag);
    this.count(action, this.population.looked);
    for (const other of others) {
      if (subject === otherTag && other.id < entity.id) continue;
      // An earlier callback may have destroyed, moved or retagged either of them.
      const isSubject = entity.alive && (typeof subject !== "string" || entity.hasTag(subject));
      if (isSubject && other.alive && other.hasTag(otherTag) && overlap(entity, other)) action(entity, other);
    }
  }

  private mayGoOn({ active, registration }: Action): boolean {
    return active && (this.tests.get(registration.owner) ?? 0) <= ENGINE_LIMITS.overlapTestsPerScript;
  }

  private count(action: Action, tests: number): void {
    const { owner } = action.registration;
    const limit = ENGINE_LIMITS.overlapTestsPerScript;
    const total = (this.tests.get(owner) ?? 0) + tests;
    this.tests.set(owner, total);
    if (total <= limit) return;
    const advice = "The rest were skipped. Spread the entities out, or watch narrower tags.";
    blame(
      this.core,
      action,
      `on_overlap compared more than ${limit} boxes in one frame, which is the limit. ${advice}`,
    );
  }
}
