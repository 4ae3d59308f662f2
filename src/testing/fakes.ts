// Services that a test answers in place of the game's scripts.
import type { Core } from "../host/core.js";
import type { Data } from "../host/data.js";
import { qualifiedName } from "../spec/names.js";

export type FakeService = (request: Data) => Data | undefined;

/** @internal */
export class Fakes {
  private readonly byName = new Map<string, FakeService>();

  constructor(core: Core) {
    core.table.intercept((fn, real) => {
      if (qualifiedName(fn) === "services.has") return (name) => this.byName.has(name as string) || real(name);
      if (qualifiedName(fn) !== "services.call") return real;
      return (name, request) => {
        const fake = this.byName.get(name as string);
        return fake ? (fake(request as Data) ?? null) : real(name, request);
      };
    });
  }

  /** It replaces an earlier fake of that name. Gives the function that brings the real service back. */
  add(name: string, fake: FakeService): () => void {
    this.byName.set(name, fake);
    return () => {
      if (this.byName.get(name) === fake) this.byName.delete(name);
    };
  }
}
