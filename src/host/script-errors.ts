// Follows an error into one script and out again, so that what comes out has its place, its whole stack and its cause.
import type { Failure } from "./bridge.js";
import { EarlyEnd, messageOf, ScriptError, type ScriptErrorKind, type StackFrame } from "./errors.js";
import type { Script } from "./script.js";
import { BadValue } from "./values/bad-value.js";

export class ScriptErrors {
  /** The last error of another script that a thunk raised in this one. */
  private passing: ScriptError | undefined;
  /** The last thing that an implementation threw at it, and the words that it got for that. */
  private thrown: { readonly message: string; readonly cause: unknown } | undefined;

  constructor(private readonly script: Pick<Script, "name" | "path" | "inGame" | "registeredAt">) {}

  /** The script has returned to the host. */
  forget(): void {
    this.passing = this.thrown = undefined;
  }

  /** As `ScriptLink.failure`. */
  wordsFor(error: unknown, functionName: string): Failure {
    if (error instanceof ScriptError) {
      this.passing = error;
      return { kind: "error", message: error.message };
    }
    const message = `${functionName}: ${messageOf(error)}`.toWellFormed();
    if (error instanceof BadValue) return { kind: error.kind, message };
    this.thrown = { message, cause: error };
    return { kind: "error", message };
  }

  /** Whether an error with this message has come out of another script. */
  isPassedOn(message: string): boolean {
    return this.passing !== undefined && message.includes(this.passing.message);
  }

  isEarlyEnd(message: string): boolean {
    return this.thrown?.cause instanceof EarlyEnd && message.includes(this.thrown.message);
  }

  /** As `ScriptLink.error`. */
  uncaught(message: string, frames: readonly StackFrame[], cause: unknown): ScriptError {
    const { passing: inner, thrown, script } = this;
    cause ??= [thrown, inner].find((known) => known && message.includes(known.message))?.cause;
    if (!inner || !this.isPassedOn(message)) {
      return frames.length > 0 ? this.at(frames, message, "error", cause) : this.atRegistration(message, cause);
    }
    const onlyAddsClass = /^([\w.]+: )?$/.test(message.replace(inner.message, ""));
    const joined = [...inner.frames, ...frames.map((frame) => script.inGame(frame))];
    return new ScriptError(onlyAddsClass ? inner.message : message, script.name, joined, "error", optionsFor(cause));
  }

  /** The best place for an error that came before the callback's first line, or after its last. */
  atRegistration(message: string, cause?: unknown): ScriptError {
    const place = this.script.registeredAt();
    return this.at(place ? [place] : [], message, "error", cause);
  }

  /** `frames` are the bridge's. */
  at(frames: readonly StackFrame[], message: string, kind: ScriptErrorKind, cause: unknown): ScriptError {
    const { script } = this;
    // An error with no frames would take the script's name for its file.
    const needsFile = frames.length === 0 && script.path !== script.name;
    const inGame = needsFile ? [{ file: script.path }] : frames.map((frame) => script.inGame(frame));
    return new ScriptError(message, script.name, inGame, kind, optionsFor(cause));
  }
}

function optionsFor(cause: unknown): ErrorOptions | undefined {
  return cause === undefined ? undefined : { cause };
}
