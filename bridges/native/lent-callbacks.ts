// Callbacks of scripts and other plugins, as the functions that a plugin provides get them.
// The user pointer is an id, so one that has ended is safe to call for ever.
import type { Callback } from "../../src/host/callback.js";
import type { Core } from "../../src/host/core.js";
import { ScriptError } from "../../src/host/errors.js";
import type { Copy, Stateful } from "../../src/host/state/copy.js";
import type { CallbackType } from "../../src/spec/model.js";
import { SUBSCRIPTION } from "../../src/spec/subscription.js";
import { Convention, FAILED, OK } from "./calls.js";
import type { Address, Trampolines } from "./runtime.js";
import type { TrestleBuild } from "./trestle-build.js";
import { type Visit, visit } from "./visit.js";

/** One for each plugin. It outlasts reloads, as the function pointers that it gives must. */
export class LentCallbacks implements Stateful<void> {
  private readonly byId = new Map<Address, Callback>();
  private readonly pointers = new Map<CallbackType, Address>();

  constructor(
    private readonly core: Core,
    private readonly trampolines: Trampolines,
  ) {}

  /** It must come before `lend`, while no native code is running. */
  prepare(type: CallbackType): void {
    if (!this.pointers.has(type)) this.pointers.set(type, this.pointerFor(type));
  }

  /** Gives the function and the user pointer. One that is passed to a method ends with the `receiver`. */
  lend(callback: Callback, type: CallbackType, receiver: object | undefined): [Address, Address] {
    const { id } = this.core.handles.give(callback, SUBSCRIPTION);
    this.byId.set(id, callback);
    if (type.lifetime !== "borrowed") {
      callback.onEnd(() => this.byId.delete(id));
      if (receiver) callback.tieTo(receiver);
    }
    return [this.pointers.get(type) as Address, id];
  }

  /** For a borrowed one, when its call has returned. */
  takeBack(id: Address): void {
    const callback = this.byId.get(id) as Callback;
    this.byId.delete(id);
    this.core.transactions.outside(() => this.core.release(callback));
  }

  /** For a build that cannot know of them. Those that are tied to an object follow that instead. */
  cancelUntied(): void {
    for (const callback of this.byId.values()) if (!callback.registration.tiedTo) callback.cancel();
  }

  save(copy: Copy): void {
    copy.fields({ byId: this.byId });
  }

  private pointerFor(type: CallbackType): Address {
    const convention = Convention.ofCallback(type);
    const fire = (current: Visit, raw: readonly unknown[]): void => {
      const callback = this.byId.get(raw[0] as Address);
      if (!callback?.active) {
        if (type.lifetime === "borrowed") throw new Error("a borrowed callback was called after its call returned");
        if (type.result) throw new Error("the callback has ended, so it has no result to give");
        return;
      }
      if (callback.registration.source.type !== type) throw new Error("the user pointer is that of another callback");
      const { side } = current.build as TrestleBuild;
      const values = convention.args.map((argument) => convention.read(argument, raw, side));
      convention.answer(callback(...values), raw, side);
    };

    return this.trampolines.add(convention.type, (...raw: unknown[]) => {
      const current = visit;
      if (!current) return FAILED;
      try {
        fire(current, raw);
        return OK;
      } catch (error) {
        // With nobody waiting, as in a hook, a script's error is that script's alone and must not end the game.
        const isScriptsAlone = error instanceof ScriptError && !current.hasCaller;
        if (isScriptsAlone) current.plugin.report(error);
        else if (error instanceof ScriptError) current.hold(error);
        current.error = error;
        return isScriptsAlone && !type.result ? OK : FAILED;
      }
    });
  }
}
