// A spec with its implementation: the door for the engine's interfaces and for an embedder's.
import type { Fn, Spec } from "../spec/model.js";
import { hostName } from "../spec/names.js";
import { parseSpec } from "../spec/parse.js";
import { didYouMean } from "../spec/suggest.js";
import { callAsync } from "./async-call.js";
import type { HandleKinds } from "./handle-kinds.js";
import type { LogLevel } from "./log.js";
import { memberAccess } from "./member-access.js";
import type { State } from "./state/state.js";

/** One host, as an implementation sees it. It is valid until that host is disposed. Its functions need no `this`. */
export interface ApiContext {
  /** The script that is calling, if one is. */
  readonly script: string | undefined;
  /** Frames finished so far. */
  readonly frame: number;
  log(message: string, level?: LogLevel): void;
  /**
   * Makes the calling script the owner of a handle's object. The host then calls `dispose` and
   * releases the handle when that script is unloaded or restarted, when the load that made it fails,
   * and when a reload takes away the top-level call that made it. After an `await` no script is calling: the object
   * then goes to the script that gets it in the result of its wait, and otherwise lasts as long as the host.
   */
  own(object: object, dispose?: () => void): void;
  /**
   * Gives the object back, with a handle that goes stale when this frame ends, or between frames the next one.
   * If it crosses again after that, it gets a new handle.
   */
  lend<T extends object>(object: T): T;
  /** Makes the object's handle stale in every script, and ends the callbacks tied to it. */
  release(object: object): void;
  /** If a script is loading and that is rolled back, `undo` runs, the latest first. Otherwise it never does. */
  onRollback(undo: () => void): void;
  /** Runs `action` at once; or, if a script is loading, when and if that load succeeds. */
  afterCommit(action: () => void): void;
  /**
   * Takes part in snapshots. `save` copies the API's state, and gives the function that puts the copy back. That may
   * be called any number of times, in any order. A load also calls `save` first, and puts the copy back if it fails.
   */
  onSnapshot(save: () => () => void): void;
  onDispose(action: () => void): void;
}

/**
 * One object for each interface, with its functions and properties, all in camelCase. Under the name of a handle that
 * extends another it may have that handle's class, or an arrow function that tells whether an object is one.
 */
// biome-ignore lint/suspicious/noExplicitAny: the spec's text gives the types, which TypeScript cannot read
export type Implementation = Record<string, Record<string, (...args: any[]) => unknown> | object> | object;

/** What the host itself gives. An implementation sees only the `ApiContext` of it. */
export interface BindContext extends Omit<ApiContext, "onSnapshot"> {
  readonly state: State;
  /** Runs an embedder's clean-up. What it throws is reported, so that the rest is cleaned up too. */
  cleanUp(action: () => void, script?: string): void;
}

export type SlotFunction = (...args: unknown[]) => unknown;

export interface Api {
  /** The names of its interfaces. */
  readonly interfaces: readonly string[];
  /** @internal */
  readonly spec: Spec;
  /** @internal Gives each function's code. `undefined` leaves a handle's member to its object. */
  bind(context: BindContext, kinds: HandleKinds): (fn: Fn) => SlotFunction | undefined;
}

/**
 * Describes an API for `createHost`. Pass a function as `implementation` to get one for each host.
 * A handle is any object that has the declared methods and properties. `lock` is the text of the spec's
 * lock file, which native code that calls by slot number needs.
 */
export function defineApi(
  spec: string,
  implementation: Implementation | ((context: ApiContext) => Implementation),
  options: { lock?: string | undefined } = {},
): Api {
  if (typeof spec !== "string") throw new TypeError("defineApi takes the text of a spec as its first argument");
  return implementSpec(parseSpec(spec, options), implementation);
}

/** @internal */
export function implementSpec(
  spec: Spec,
  implementation: Implementation | ((context: ApiContext) => Implementation),
): Api {
  return {
    interfaces: spec.interfaces.map(({ name }) => name),
    spec,
    bind(context, kinds) {
      const objects = typeof implementation === "function" ? implementation(viewOf(context, spec)) : implementation;
      if (objects instanceof Promise) {
        objects.catch(() => undefined);
        throw new TypeError("An implementation cannot be a promise. Await what it needs before you call defineApi.");
      }
      const found = new Map<Fn, SlotFunction>();
      const missing: string[] = [];
      for (const iface of spec.interfaces) {
        const object = ((objects as Record<string, unknown> | undefined)?.[hostName(iface)] ?? {}) as Record<
          string,
          unknown
        >;
        const notImplemented = (name: string): string =>
          `${hostName(iface)}.${name} is not implemented.${misspelling(name, object, missing)}`;
        for (const fn of iface.functions.filter(({ inScript }) => !inScript)) {
          const name = hostName(fn);
          if (fn.role !== "call") {
            if (name in object) found.set(fn, memberAccess(fn).bind(undefined, object));
            else if (fn.role === "get") missing.push(notImplemented(name));
            continue;
          }
          const code = object[name];
          const isInherited = code === (Object.prototype as Record<string, unknown>)[name];
          if (typeof code !== "function" || isInherited) missing.push(notImplemented(name));
          else if (fn.async) found.set(fn, (...args) => callAsync(code as SlotFunction, object, args));
          else found.set(fn, code.bind(object));
        }
      }
      if (missing.length > 0) throw new TypeError(missing.join("\n"));
      for (const type of spec.types) {
        if (type.kind === "handle") kinds.add(type, (objects as Record<string, unknown> | undefined)?.[type.name]);
      }
      return (fn) => found.get(fn);
    },
  };
}

/** Only what is public, and with no need of `this`. */
function viewOf(host: BindContext, spec: Spec): ApiContext {
  return {
    get script() {
      return host.script;
    },
    get frame() {
      return host.frame;
    },
    log: (message, level) => host.log(String(message), level),
    own(object, dispose) {
      const { script } = host;
      host.own(object, dispose && (() => host.cleanUp(dispose, script)));
    },
    lend: (object) => host.lend(object),
    release: (object) => host.release(object),
    onRollback: (undo) => host.onRollback(undo),
    afterCommit: (action) => host.afterCommit(action),
    onSnapshot: (save) => host.state.addApi(spec, save),
    onDispose: (action) => host.onDispose(() => host.cleanUp(action)),
  };
}

function misspelling(name: string, object: object, earlier: string[]): string {
  const near = earlier.length < 10 && didYouMean(name, Object.keys(object)).match(/".*"/)?.[0];
  return near ? ` The implementation has ${near}: rename it.` : "";
}
