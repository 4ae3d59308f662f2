// A test file's waits. They end between two frames, where the test is free to step again.
import type { Callback, Registration } from "../host/callback.js";
import type { Core } from "../host/core.js";
import { place } from "../host/errors.js";
import type { Script } from "../host/script.js";
import { callbackOf } from "../spec/types.js";

/** @internal */
export class Waits {
  private readonly due: (() => void)[] = [];
  /** Those of coroutines that the file's top level started, which no test has to see to their end. */
  private readonly background = new Set<Registration>();
  private waitingAtStart = 0;
  /** The lines at which the test has waited. */
  private readonly places = new Set<string>();
  /** It has waited twice at one of them. */
  hasLooped = false;

  constructor(core: Core, path: string) {
    core.state.addForSnapshots({ save: (copy) => copy.fields(this) });
    core.table.intercept((fn, call) => {
      const last = fn.params.at(-1);
      if (!last || callbackOf(last.type)?.lifetime !== "once") return call;
      return (...args) => {
        const registration = (args.at(-1) as Callback | undefined)?.registration;
        if (registration?.owner.name === path) {
          if (fn.async) this.defer(core, registration);
          if (!registration.topLevel) this.notePlace(registration);
        }
        return call(...args);
      };
    });
  }

  /** Resumes what fell due in the last frame. */
  resume(): void {
    while (this.due.length > 0) this.due.shift()?.();
  }

  beginTest(script: Script): void {
    this.waitingAtStart = script.live?.waiting() ?? 0;
  }

  isTestWaiting(script: Script): boolean {
    return (script.live?.waiting() ?? 0) > Math.min(this.waitingAtStart, this.background.size);
  }

  private notePlace({ location }: Registration): void {
    const where = location ? place(location) : "";
    this.hasLooped ||= this.places.has(where);
    this.places.add(where);
  }

  private defer(core: Core, registration: Registration): void {
    const { running } = core.calls;
    if (registration.owner.loading || (running && this.background.has(running))) {
      this.background.add(registration);
      registration.onEnd(() => this.background.delete(registration));
    }
    const fire = registration.fire.bind(registration);
    registration.fire = (args) => (core.inFrame ? this.due.push(() => fire(args)) : fire(args));
  }
}
