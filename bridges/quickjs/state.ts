// `engine.state`: the one object of a script that outlives reloads.
import type { ScriptLink } from "../../src/host/bridge.js";
import type { Copy } from "../../src/host/state/copy.js";
import { BadValue, describe } from "../../src/host/values/bad-value.js";
import type { Value, Values } from "../../src/host/values/values.js";
import { CLASS, PROPERTY } from "./binary/layout.js";
import type { ObjectPointer } from "./heap.js";
import { copyMember, eachEntry, eachStoredItem, membersOf } from "./members.js";
import { sharedMap } from "./shared.js";
import type { Memory } from "./strings.js";

/** A key that a top level has offered. The keys inside its default are noted under its `id`. */
interface Offer {
  readonly id: number;
  readonly version: number;
}

export class State {
  private readonly record = { object: 0, version: 0 };
  private readonly offers = sharedMap<string, Offer>();

  constructor(
    private readonly memory: Memory,
    private readonly values: Values,
    private readonly link: ScriptLink,
  ) {}

  /** 0 until the script asks for it. */
  get object(): ObjectPointer {
    return this.record.object;
  }

  save(copy: Copy): void {
    copy.fields(this.record);
    copy.add(this.offers);
  }

  /** What has been offered so far is not added again, so that a key which the game has deleted stays deleted. */
  beginVersion(): void {
    this.record.version++;
  }

  replace(object: ObjectPointer): void {
    const { heap } = this.memory;
    const old = this.object;
    this.record.object = object && heap.retain(object);
    if (old !== 0) heap.release(old);
  }

  call(count: number, argv: number): Value {
    const { values, link } = this;
    const { heap } = this.memory;
    link.checkCall(); // one call may walk the whole heap
    if (count > 1) throw new BadValue(`too many arguments: expected at most 1 (defaults), got ${count}`);
    const defaults = count === 0 || values.isAbsent(argv) ? undefined : heap.object(argv);
    if (defaults !== undefined && !heap.isPlain(defaults)) {
      throw new BadValue(`argument "defaults" expected an object, got ${describe(values, argv)}`);
    }
    link.journal?.usedState();
    if (this.object === 0) {
      this.record.object = heap.word(heap.take(heap.pushNew(heap.classPrototype(CLASS.object))));
      this.offers.replace(new Map());
    }
    if (defaults) {
      const offered = this.handlesIn(defaults);
      this.merge(defaults);
      const taken = new Set(offered.length > 0 ? this.handles() : []);
      for (const id of offered) if (!taken.has(id)) link.discardDefault(id);
    }
    return heap.pushObject(this.object);
  }

  handles(): number[] {
    return this.object === 0 ? [] : this.handlesIn(this.object);
  }

  private merge(defaults: ObjectPointer): void {
    const { heap, strings } = this.memory;
    // Where the target is 0, or is the default itself, the keys are only noted.
    const queue = [{ target: this.object, source: defaults, id: 0 }];
    const seen = new Set<string>();
    for (const { target, source, id } of queue) {
      if (seen.has(`${target} ${source}`)) continue;
      seen.add(`${target} ${source}`);
      const present = new Map(target === 0 ? [] : membersOf(heap, target).map((each) => [each.atom, each]));
      const added = membersOf(heap, source).filter((member) => {
        const key = member.flags & PROPERTY.enumerable ? strings.ofAtom(member.atom) : undefined;
        if (key === undefined) return false;
        const offer = this.link.loading ? this.offer(`${id} ${key}`) : { id: 0, version: this.record.version };
        const isTaken = target !== 0 && !present.has(member.atom) && offer.version === this.record.version;
        const [kept = 0, inner = 0] = [present.get(member.atom), member].map(
          (each) => each?.value && heap.object(each.value),
        );
        if (heap.isPlain(inner)) queue.push({ target: heap.isPlain(kept) ? kept : 0, source: inner, id: offer.id });
        return isTaken;
      });
      for (const member of added) copyMember(heap, target, member, PROPERTY.ordinary);
    }
  }

  private offer(path: string): Offer {
    const known = this.offers.value.get(path);
    if (known) return known;
    const offer = { id: this.offers.value.size + 1, version: this.record.version };
    this.offers.edit().set(path, offer);
    return offer;
  }

  /** It does not look into functions and classes, through which it would reach all that a module has. */
  private handlesIn(root: ObjectPointer): number[] {
    const { heap } = this.memory;
    const handles: number[] = [];
    const found = new Set([root]);
    const visit = (value: Value): void => {
      const object = heap.object(value);
      const classId = heap.classOf(object);
      if (classId === CLASS.handle) handles.push(this.values.handle(value) as number);
      else if (object !== 0 && classId !== CLASS.namespace && !heap.isCallable(object)) found.add(object);
    };
    for (const object of found) {
      eachStoredItem(heap, object, visit);
      for (const { value } of membersOf(heap, object)) if (value) visit(value);
      eachEntry(heap, object, (key, value) => [key, value].forEach(visit));
    }
    return handles;
  }
}
