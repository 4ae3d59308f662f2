// Finds and reports the overlaps that scripts have asked about, once a frame.
import type { Callback } from "../../host/callback.js";
import type { Core } from "../../host/core.js";
import { ScriptError } from "../../host/errors.js";
import type { Owner } from "../../host/owner.js";
import { blame } from "../blame.js";
import type { Entity } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { checkName } from "../listeners.js";
import type { Pause } from "../pause.js";
import type { Quota } from "../quota.js";
import { hears } from "../senders.js";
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
    private readonly pause: Pause,
    private readonly population: Population,
    private readonly entities: Quota,
  ) {}

  watch(subject: WorldEntity | string, otherTag: string, action: Action): Action {
    if (typeof subject === "string") checkName(subject);
    checkName(otherTag);
    this.watches.add({ subject, otherTag, action });
    return action;
  }

  report(): void {
    if (this.tests.size > 0) this.tests.clear();
    try {
      for (const watch of this.watches.all) {
        const { subject, action } = watch;
        if (typeof subject !== "string") this.reportFor(subject, watch);
        else if (this.mayGoOn(action, action.registration.owner)) {
          for (const entity of [...this.population.tagged(subject)]) this.reportFor(entity, watch);
        }
      }
    } finally {
      this.core.calls.sendFor(undefined);
    }
  }

  private reportFor(entity: WorldEntity, { subject, otherTag, action }: Watch): void {
    const { owner } = action.registration;
    // A guest pays for the searches that the game makes around its entities.
    const payer = entity.guest && owner.guest === undefined ? entity.guest : owner;
    if (!entity.alive || !this.mayGoOn(action, payer)) return;
    const others = this.population.overlapping(entity, otherTag);
    this.count(action, payer, this.population.looked);
    for (const other of others) {
      if (subject === otherTag && other.id < entity.id) continue;
      // An earlier callback may have destroyed, moved or retagged either of them.
      const isSubject = entity.alive && (typeof subject !== "string" || entity.hasTag(subject));
      if (!isSubject || !other.alive || !other.hasTag(otherTag) || !overlap(entity, other)) continue;
      const sender = this.busier(entity.guest, other.guest);
      this.core.calls.sendFor(sender);
      const isHeard = !sender || !this.core.calls.hasExcess || hears(this.core, owner, sender, "overlaps");
      if (isHeard) this.pause.finishStep(action, entity, other);
    }
  }

  /** An overlap is the doing of the guest that has more entities. */
  private busier(a: Owner | undefined, b: Owner | undefined): Owner | undefined {
    return a && b && this.entities.usedBy(b) > this.entities.usedBy(a) ? b : (a ?? b);
  }

  private mayGoOn({ active }: Action, payer: Owner): boolean {
    return active && (this.tests.get(payer) ?? 0) <= payer.allowance(ENGINE_LIMITS.overlapTestsPerScript);
  }

  private count(action: Action, payer: Owner, tests: number): void {
    const limit = payer.allowance(ENGINE_LIMITS.overlapTestsPerScript);
    const total = (this.tests.get(payer) ?? 0) + tests;
    this.tests.set(payer, total);
    if (total <= limit) return;
    const advice = "The rest were skipped. Spread the entities out, or watch narrower tags.";
    const message = `on_overlap compared more than ${limit} boxes in one frame, which is the limit. ${advice}`;
    if (payer === action.registration.owner) blame(this.core, action, message);
    else this.core.errors.report(new ScriptError(message, payer.name, [payer.inGame(undefined)]));
  }
}
