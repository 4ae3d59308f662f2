// A plugin through all its builds: the owner of its callbacks and of what it makes.
import { type CallbackSource, Registration } from "../../src/host/callback.js";
import type { Core } from "../../src/host/core.js";
import { asScriptError } from "../../src/host/errors.js";
import { HOST_LIMITS } from "../../src/host/limits.js";
import { Owner } from "../../src/host/owner.js";
import type { Copy, Stateful } from "../../src/host/state/copy.js";
import { ROOT_INTERFACE } from "../../src/spec/model.js";
import { qualifiedName } from "../../src/spec/names.js";
import type { Build, FrameHook } from "./build.js";
import { type Address, POINTER, signature } from "./runtime.js";
import { visiting } from "./visit.js";

const RELEASE = signature("void", [POINTER]);

/** A C function that the plugin has passed as a callback. */
export interface NativeCallback {
  readonly build: Build;
  readonly code: Address;
  readonly user: Address;
  readonly release: Address;
}

interface Saved {
  readonly build: Build | undefined;
  /** The callbacks whose end the plugin hears of. */
  readonly watched: readonly Registration[];
}

export class Plugin extends Owner implements Stateful<Saved> {
  override hasFrameHooks = true;
  private build: Build | undefined;
  private readonly state = { held: new Map<number, NativeCallback>(), lastReference: 0, failedIn: -1 };

  constructor(
    readonly core: Core,
    name: string,
    rank: number,
  ) {
    super(name, rank);
  }

  /** A failure leaves nothing behind. A success outlasts the script that asked, even if that fails to load. */
  begin(build: Build): void {
    const { transactions } = this.core;
    this.core.owners.add(this);
    this.build = build;
    try {
      transactions.outside(() => this.start(build));
      build.publish();
    } catch (error) {
      transactions.outside(() => this.unload());
      throw error;
    }
    this.loaded = true;
  }

  /** All or nothing. The old callbacks end first, so that the new ones can take their names. */
  reload(next: Build): void {
    const { core } = this;
    const previous = this.build as Build;
    const replaced = [...this.resources].filter(({ topLevel }) => topLevel);
    try {
      if (next.constructor !== previous.constructor) throw new Error("it has changed its ABI. Start the game again.");
      const saved = previous.save();
      core.transactions.run(() => {
        for (const registration of this.callbacks) registration.cancel();
        this.start(next, saved);
      });
    } catch (error) {
      this.retire(next);
      throw error;
    }
    core.errors.clear(this.name);
    this.build = next;
    next.publish(previous);
    for (const entry of replaced) core.handles.dispose(entry);
    this.retire(previous);
    this.fire("on_reload");
  }

  /** False if the hook failed. The plugin then sits out the rest of the frame. */
  run(hook: FrameHook): boolean {
    try {
      if (this.state.failedIn !== this.core.frame) this.build?.run(hook);
      return true;
    } catch (error) {
      this.state.failedIn = this.core.frame;
      this.report(error);
      return false;
    }
  }

  unload(): void {
    if (this.loaded) this.fire("on_shutdown");
    if (this.build) this.retire(this.build);
    this.build = undefined;
    this.core.evict(this);
  }

  save(copy: Copy): Saved {
    this.saveOwned(copy);
    copy.fields(this.state);
    this.build?.saveTo(copy);
    const watched = [...this.callbacks].filter(({ reference }) => this.callbackAt(reference).release);
    return { build: this.build, watched };
  }

  checkLoad({ build, watched }: Saved): void {
    if (build !== this.build)
      throw new Error(`the plugin ${this.name} has been rebuilt since, and its old code is gone.`);
    const ended = watched.find(({ callback }) => !callback.active);
    if (!ended) return;
    const what = `a callback that the plugin ${this.name} gave to ${qualifiedName(ended.source.fn)}`;
    throw new Error(`${what} has ended since, and its release hook has run.`);
  }

  report(error: unknown): void {
    this.core.afterCommit(() => this.core.errors.report(asScriptError(error, this.name)));
  }

  openCallback(source: CallbackSource, callback: NativeCallback): Registration {
    this.state.held.set(++this.state.lastReference, callback);
    return new Registration(this.core, this, source, this.state.lastReference, { file: this.name });
  }

  callbackAt(reference: number): NativeCallback {
    return this.state.held.get(reference) as NativeCallback;
  }

  invoke(source: CallbackSource, reference: number, args: readonly unknown[]): unknown {
    return source.call(reference, args);
  }

  release(reference: number): void {
    const callback = this.state.held.get(reference);
    this.state.held.delete(reference);
    if (callback?.release) this.callQuietly(callback.build, callback.release, callback.user);
  }

  /** Runs a release hook or a finalizer. */
  callQuietly(build: Build, code: Address, argument: Address): void {
    const { library } = build;
    if (!library.closed) this.unlimited(() => visiting(this, build, () => library.functionAt(code, RELEASE)(argument)));
  }

  /** For what must run exactly once, even at the limit of nested calls. */
  unlimited(work: () => void): void {
    const { calls } = this.core;
    const { depth } = calls;
    calls.depth = Math.min(depth, HOST_LIMITS.callDepth - 1);
    try {
      work();
    } finally {
      calls.depth = depth;
    }
  }

  sameFunction(a: number, b: number): boolean {
    return this.state.held.get(a)?.code === this.state.held.get(b)?.code;
  }

  private start(build: Build, saved?: unknown): void {
    this.loading = true;
    try {
      build.start(saved);
    } finally {
      this.loading = false;
    }
  }

  /** Release hooks run before the shutdown hook, which may free what they use; and after, for any that it adds. */
  private retire(build: Build): void {
    const endCallbacks = (): void => {
      for (const each of this.callbacks) if (this.callbackAt(each.reference).build === build) each.cancel();
    };
    endCallbacks();
    try {
      build.stop();
    } catch (error) {
      this.report(error);
    }
    endCallbacks();
    build.library.close();
  }

  /** The engine fires these two only for scripts. */
  private fire(event: "on_reload" | "on_shutdown"): void {
    for (const registration of [...this.callbacks]) {
      const { fn } = registration.source;
      if (fn.owner === ROOT_INTERFACE && fn.name === event) this.core.calls.outside(() => registration.fire([]));
    }
  }
}
