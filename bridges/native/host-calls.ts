// A plugin's call to one slot of the call table.
import type { Callback, CallbackSource, Registration } from "../../src/host/callback.js";
import { messageOf, ScriptError } from "../../src/host/errors.js";
import { followPromise, refusePromise } from "../../src/host/promises.js";
import { mismatch } from "../../src/host/values/bad-value.js";
import { fillLaterFields, originalOf } from "../../src/spec/grown-structs.js";
import type { CallbackType, Fn } from "../../src/spec/model.js";
import { qualifiedName } from "../../src/spec/names.js";
import { SUBSCRIPTION } from "../../src/spec/subscription.js";
import { staleResult } from "../../src/spec/types.js";
import { type Argument, aboutArgument, Convention, FAILED, OK } from "./calls.js";
import type { Plugin } from "./plugin.js";
import type { Address, Trampolines } from "./runtime.js";
import type { TrestleBuild } from "./trestle-build.js";
import { blame, type Visit, visit, visiting } from "./visit.js";

/** Gives the function pointer that goes into a table. It serves any host that has the function. */
export function slotPointer(form: Fn, trampolines: Trampolines): Address {
  const [fn, convention] = [originalOf(form), Convention.ofFunction(form)];
  const { args } = convention;
  const callbacks = args.filter(({ callback }) => callback);
  const sources = new WeakMap<Plugin, CallbackSource[]>();

  /** They are opened before anything can fail, so that each release hook runs whatever happens. */
  function open({ plugin, build }: Visit, raw: readonly unknown[], values: unknown[], opened: Registration[]): void {
    if (!sources.has(plugin)) {
      sources.set(
        plugin,
        callbacks.map(({ callback }) => sourceOf(plugin, fn, callback as CallbackType)),
      );
    }
    let missing: Argument | undefined;
    for (const [index, argument] of callbacks.entries()) {
      const [code, user, release] = raw.slice(argument.at) as [Address, Address, Address];
      const registration = plugin.openCallback(sources.get(plugin)?.[index] as CallbackSource, {
        build,
        code,
        user,
        release,
      });
      opened.push(registration);
      if (code) values[args.indexOf(argument)] = registration.callback;
      else if (argument.param.type.kind === "optional") registration.cancel();
      else missing = argument;
    }
    if (missing) throw aboutArgument(missing.param, mismatch("a function", "NULL"));
  }

  return trampolines.add(convention.type, (...raw: unknown[]) => {
    const current = visit;
    if (!current) return FAILED;
    const opened: Registration[] = [];
    try {
      const { side } = current.build as TrestleBuild;
      const values: unknown[] = new Array(args.length);
      if (callbacks.length > 0) open(current, raw, values, opened);
      let result: unknown;
      if (!(fn.staleOk && fn.self && side.isStale(raw[0] as Address, fn.self))) {
        for (let index = 0; index < args.length; index++) {
          const argument = args[index] as Argument;
          if (argument.codec) values[index] = convention.read(argument, raw, side);
        }
        if (form !== fn) fillLaterFields(form, values);
        result = current.plugin.core.table.slot(fn).call(...values);
        if (fn.result) refusePromise(result);
        else if (result !== undefined) follow(current.plugin, fn, result, values);
      } else {
        result = staleResult(fn);
        for (const registration of opened) registration.cancel();
      }
      if (fn.result === SUBSCRIPTION)
        result ??= opened.find(({ source }) => source.type.lifetime !== "borrowed")?.callback;
      for (const registration of opened) if (registration.source.type.lifetime === "borrowed") registration.cancel();
      convention.answer(result, raw, side);
      return OK;
    } catch (error) {
      const named = new Error(`${qualifiedName(fn)}: ${messageOf(error)}`, { cause: error });
      current.error = error instanceof ScriptError ? error : named;
      for (const registration of opened) registration.cancel();
      return FAILED;
    }
  });
}

/** C's `resume` has no way to take a failure, so that ends it unfired, and is reported. */
function follow(plugin: Plugin, fn: Fn, result: unknown, values: readonly unknown[]): void {
  const resume = fn.async ? (values.at(-1) as Callback) : undefined;
  followPromise(result, resume, (cause) => {
    resume?.cancel();
    plugin.report(new Error(`${qualifiedName(fn)}: ${messageOf(cause)}`, { cause }));
  });
}

function sourceOf(plugin: Plugin, fn: Fn, type: CallbackType): CallbackSource {
  const convention = Convention.ofCallback(type);
  const call = (reference: number, values: readonly unknown[]): unknown => {
    const { build, code, user } = plugin.callbackAt(reference);
    try {
      const run = build.library.functionAt(code, convention.type);
      return visiting(plugin, build, (current) =>
        convention.call(run, [user], values, current, (build as TrestleBuild).side),
      );
    } catch (error) {
      throw error instanceof ScriptError ? error : blame(plugin, `its callback for ${qualifiedName(fn)}`, error);
    }
  };
  return { fn, type, call };
}
