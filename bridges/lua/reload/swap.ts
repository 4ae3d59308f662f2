// Gives closures the newest code of their place in the source. They keep their identity and their variables.
import { Call, Capture, Closure, LUA_FUNCTION, POINTER, Proto, Status, Thread } from "../binary/layout.js";
import type { Lua } from "../parts.js";
import { type Cells, ENVIRONMENT } from "./cells.js";
import type { HeapWalk } from "./heap-walk.js";
import type { Objects } from "./objects.js";
import type { Protos } from "./protos.js";
import type { Variable, Variables } from "./variables.js";

export interface SwapParts {
  readonly lua: Lua;
  readonly heap: HeapWalk;
  readonly objects: Objects;
  readonly protos: Protos;
  readonly variables: Variables;
  readonly cells: Cells;
  collect(): void;
  /** Told of closures that had no room for their new variables, each with the one that took its place. */
  moved(successors: ReadonlyMap<number, number>): void;
}

interface Change {
  readonly closure: number;
  readonly proto: number;
  readonly upvalues: readonly number[];
}

export class Swap {
  constructor(private readonly parts: SwapParts) {}

  /** The upvalues of a closure that belong to no file, by name. */
  ownUpvalues(closure: number): Map<string, number> {
    const { protos, variables } = this.parts;
    return new Map(
      variables
        .capturedBy(protos.of(closure))
        .flatMap(({ name, key }, index) => (key || name === ENVIRONMENT ? [] : [[name, this.upvalue(closure, index)]])),
    );
  }

  /** Gives the sites of the closures that had to stay as they were, and of the calls that are waiting. */
  revise(file: string, lineOf: (line: number) => number): { leftBehind: number[]; waiting: number[] } {
    const { lua, heap, protos } = this.parts;
    const newest = this.parts.cells.files.get(file)?.newest ?? new Map<number, number>();
    const current = new Set(newest.values());
    const survey = (): { changes: Change[]; staying: number[]; threads: number[] } => {
      const [changes, staying]: [Change[], number[]] = [[], []];
      const [isOld, captured] = [new Map<number, boolean>(), new Map<number, Variable[]>()];
      const { threads, closures } = heap.threadsAndRevised();
      for (const closure of closures) {
        const old = protos.of(closure);
        if (current.has(old)) continue;
        if (!isOld.has(old)) isOld.set(old, lua.frames.fileOf(old) === file);
        if (!isOld.get(old)) continue;
        const proto = newest.get(protos.site(old));
        const upvalues = proto && this.upvaluesFor(file, closure, proto, undefined, captured);
        if (upvalues) changes.push({ closure, proto, upvalues });
        else staying.push(old);
      }
      return { changes, staying, threads };
    };
    let { changes, staying, threads } = survey();
    // What is only garbage must neither be reported nor hold up the rest.
    if (staying.some((old) => newest.has(protos.site(old))) || changes.some((change) => !this.fits(change))) {
      this.parts.collect();
      ({ changes, staying, threads } = survey());
    }
    const running = this.change(changes, threads);
    const seen = new Set<number>();
    for (const proto of [...staying, ...running]) this.renew(proto, newest, lineOf, seen);
    const suspended = threads.filter((thread) => lua.runtime.byte(thread + Thread.status) === Status.yielded);
    return {
      leftBehind: staying.map((old) => protos.site(old)).filter((site) => newest.has(site)),
      waiting: this.callsIn(suspended).map((slot) => protos.site(protos.of(lua.runtime.word(slot)))),
    };
  }

  /** Gives one closure these upvalues, and its newest code if they allow that. */
  relink(closure: number, own: ReadonlyMap<string, number>): void {
    const { lua, protos } = this.parts;
    const old = protos.of(closure);
    const file = lua.frames.fileOf(old) as string;
    for (const proto of [
      (protos.site(old) && this.parts.cells.files.get(file)?.newest?.get(protos.site(old))) || old,
      old,
    ]) {
      const upvalues = this.upvaluesFor(file, closure, proto, own);
      if (!upvalues) continue;
      this.recode({ closure, proto, upvalues });
      return;
    }
  }

  recode(change: Change): void {
    const { heap, objects, protos } = this.parts;
    const { closure, proto, upvalues } = change;
    if (!this.fits(change)) this.parts.collect();
    if (proto === protos.of(closure)) objects.setClosure(closure, proto, upvalues);
    else this.change([change], heap.threadsAndRevised().threads);
  }

  /** The slot of each Lua function that one of these threads has called and that has not returned. */
  private callsIn(threads: readonly number[]): number[] {
    const { runtime } = this.parts.lua;
    const slots: number[] = [];
    for (const thread of threads) {
      for (let call = runtime.word(thread + Thread.call); call; call = runtime.word(call + Call.previous)) {
        const slot = runtime.word(call + Call.function);
        if (runtime.tag(slot) === LUA_FUNCTION) slots.push(slot);
      }
    }
    return slots;
  }

  /** Gives the code of the calls of these closures that are waiting. Each of those gets a copy of its closure. */
  private change(changes: readonly Change[], threads: readonly number[]): number[] {
    const { lua, heap, objects, protos } = this.parts;
    const { runtime } = lua;
    const [changing, running] = [new Set(changes.map(({ closure }) => closure)), [] as number[]];
    for (const slot of this.callsIn(threads)) {
      const closure = runtime.word(slot);
      if (!changing.has(closure)) continue;
      const proto = protos.of(closure);
      const upvalues = Array.from({ length: runtime.word(proto + Proto.upvalueCount) }, (_, index) =>
        this.upvalue(closure, index),
      );
      runtime.setWord(slot, objects.newClosure(proto, upvalues));
      running.push(proto);
    }
    const successors = new Map<number, number>();
    for (const change of changes) {
      if (this.fits(change)) objects.setClosure(change.closure, change.proto, change.upvalues);
      else successors.set(change.closure, objects.newClosure(change.proto, change.upvalues));
    }
    for (const [old, closure] of successors) objects.shareSerial(old, closure);
    if (successors.size > 0) {
      heap.replace(successors);
      this.parts.moved(successors);
    }
    return running;
  }

  /** Old code that is still in use gets the new lines, and makes new functions where those fit its variables. */
  private renew(
    proto: number,
    newest: ReadonlyMap<number, number>,
    lineOf: (line: number) => number,
    seen: Set<number>,
  ): void {
    const { lua, protos, objects, variables } = this.parts;
    const { runtime } = lua;
    if (seen.has(proto) || newest.get(protos.site(proto)) === proto) return;
    seen.add(proto);
    protos.moveLines(proto, lineOf);
    const layout = (each: number): string =>
      variables
        .captures(each)
        .map((at) => [
          runtime.word(at + Capture.name),
          runtime.byte(at + Capture.inStack),
          runtime.byte(at + Capture.index),
        ])
        .join();
    for (const link of protos.childLinks(proto)) {
      const child = runtime.word(link);
      const heir = newest.get(protos.site(child));
      if (heir && layout(heir) === layout(child)) runtime.setWord(link, heir);
      else this.renew(child, newest, lineOf, seen);
    }
    objects.touch(proto, Proto.grayLink);
  }

  /** `undefined` if the code needs a variable that the closure never had. */
  private upvaluesFor(
    file: string,
    closure: number,
    proto: number,
    given?: ReadonlyMap<string, number>,
    known = new Map<number, Variable[]>(),
  ): number[] | undefined {
    const { cells, protos, variables } = this.parts;
    const capturedBy = (each: number): Variable[] => {
      const captured = known.get(each) ?? variables.capturedBy(each);
      known.set(each, captured);
      return captured;
    };
    const had = capturedBy(protos.of(closure));
    const upvalues = capturedBy(proto).map(({ name, key }) => {
      const index = had.findIndex((each) => each.name === name && each.key === key);
      const own = (key ? undefined : given?.get(name)) ?? (index < 0 ? undefined : this.upvalue(closure, index));
      if (own || !cells.files.has(file)) return own;
      return key || name === ENVIRONMENT ? cells.upvalueOf(cells.holderOf(file, key ?? name)) : undefined;
    });
    return upvalues.includes(undefined) ? undefined : (upvalues as number[]);
  }

  private fits({ closure, upvalues }: Change): boolean {
    return upvalues.length <= this.parts.lua.runtime.byte(closure + Closure.upvalueCount);
  }

  upvalue(closure: number, index: number): number {
    return this.parts.lua.runtime.word(closure + Closure.upvalues + POINTER * index);
  }
}
