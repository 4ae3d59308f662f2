// The stack of calls into native code. No function of the ABI takes a context: the top of this is it.
import { messageOf, ScriptError } from "../../src/host/errors.js";
import { HOST_LIMITS } from "../../src/host/limits.js";
import type { Owner } from "../../src/host/owner.js";
import type { Build } from "./build.js";
import type { Plugin } from "./plugin.js";
import { scratch } from "./scratch.js";

/** `undefined` when no plugin is running, which is what a call from another thread finds. */
export let visit: Visit | undefined;
const whenIdle: (() => void)[] = [];

/** Making one begins it. Its maker must `end` it. */
export class Visit {
  /** The script or plugin that made the call, if one did. */
  readonly caller: Owner | undefined;
  /** Someone is waiting for it, so errors of the callbacks that it fires are thrown. */
  readonly hasCaller: boolean;
  /** Why its last call failed, or what it gave to `fail`. */
  error: unknown;
  /** An error of a script that it has been told of. If it does not pass that on, it is reported. */
  private scriptError: ScriptError | undefined;
  private readonly outer = visit;
  private readonly mark = scratch.mark();

  constructor(
    readonly plugin: Plugin,
    readonly build: Build,
  ) {
    const { calls } = plugin.core;
    if (build.library.closed) throw new Error(`the plugin ${plugin.name} has been unloaded`);
    if (calls.depth >= HOST_LIMITS.callDepth) {
      throw new RangeError(`calls between the host and plugins are nested ${calls.depth} deep, which is the limit`);
    }
    this.caller = calls.current;
    this.hasCaller = calls.hasCaller;
    calls.current = plugin;
    calls.depth++;
    visit = this;
  }

  /** What to throw when the plugin gives a failure status. */
  failure(): unknown {
    if (this.error === this.scriptError) this.scriptError = undefined;
    return this.error ?? new Error("the plugin gave no reason. It can give one with host->fail.");
  }

  /** The plugin may not know that a script's callback has ended in an error, so this keeps it from being lost. */
  hold(error: ScriptError): void {
    this.reportHeld();
    this.scriptError = error;
  }

  end(): void {
    const { calls } = this.plugin.core;
    calls.current = this.caller;
    calls.depth--;
    visit = this.outer;
    scratch.freeTo(this.mark);
    this.reportHeld();
    if (!visit && whenIdle.length > 0) for (const action of whenIdle.splice(0)) action();
  }

  private reportHeld(): void {
    const { scriptError } = this;
    this.scriptError = undefined;
    if (scriptError) this.plugin.report(scriptError);
  }
}

export function visiting<T>(plugin: Plugin, build: Build, work: (current: Visit) => T): T {
  const current = new Visit(plugin, build);
  try {
    return work(current);
  } finally {
    current.end();
  }
}

/** Runs `action` once no native code is on the stack. A library cannot be unloaded under its own feet. */
export function afterVisits(action: () => void): void {
  if (visit) whenIdle.push(action);
  else action();
}

/** An error that says what of the plugin's failed. One that began in a script keeps that place. */
export function blame(plugin: Plugin, what: string, cause: unknown): ScriptError {
  const frames = [...(cause instanceof ScriptError ? cause.frames : []), { file: plugin.name }];
  const message = `The plugin ${plugin.name} failed in ${what}: ${messageOf(cause)}`;
  return new ScriptError(message, plugin.name, frames, "error", { cause });
}
