// Errors that come out of scripts.
import { HOST_LIMITS } from "./limits.js";

export interface StackFrame {
  /** Inside the game folder. */
  readonly file: string;
  readonly line?: number | undefined;
  readonly function?: string | undefined;
}

/** "error" leaves the script running. The others stopped it: a limit, or a fault in its runtime. */
export type ScriptErrorKind = "error" | "time" | "fuel" | "memory" | "crash";

const MAX_FRAMES = 100;

export class ScriptError extends Error {
  override name = "ScriptError";
  /** Where it was raised. That may be a module, or another script that this one called. */
  readonly file: string;
  readonly line: number | undefined;
  /** Innermost first, across scripts and languages. */
  readonly frames: readonly StackFrame[];
  /** How often it has happened. It is reported only the first time. */
  count = 1;

  constructor(
    message: string,
    /** The script that did not catch it. */
    readonly script: string,
    frames: readonly StackFrame[] = [],
    readonly kind: ScriptErrorKind = "error",
    options?: ErrorOptions,
  ) {
    const limit = HOST_LIMITS.errorCharacters;
    super(message.length > limit ? `${message.slice(0, limit)}…` : message, options);
    this.frames = frames.length > MAX_FRAMES ? frames.toSpliced(MAX_FRAMES / 2, frames.length - MAX_FRAMES) : frames;
    this.file = frames[0]?.file ?? script;
    this.line = frames[0]?.line;
    this.stack = [`${place(this)}: ${this.message}`, ...traceLines(this.frames)].join("\n");
  }
}

export function place({ file, line }: StackFrame): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** One line for each frame, and one for a run of the same frame. */
function traceLines(frames: readonly StackFrame[]): string[] {
  const lines = frames.map(
    (frame) => `    at ${frame.function ? `${frame.function} (${place(frame)})` : place(frame)}`,
  );
  return lines.flatMap((line, index) => {
    if (line !== lines[index - 1]) return line;
    return line === lines[index - 2] ? [] : "    … the same again";
  });
}

/** The text of anything thrown. */
export function messageOf(error: unknown): string {
  if (typeof error !== "object" || error === null) return String(error);
  try {
    const { message } = error as { message?: unknown };
    if (typeof message === "string") return message;
    return error.toString && error.toString !== Object.prototype.toString ? String(error) : JSON.stringify(error);
  } catch {
    return "an object that cannot be shown";
  }
}

/** Any failure to load or reload a file, as the error that embedders expect. */
export function asScriptError(cause: unknown, file: string): ScriptError {
  return cause instanceof ScriptError ? cause : new ScriptError(messageOf(cause), file, [], "error", { cause });
}

/** An implementation throws it to end the code that has called it, where nothing is wrong. No debugger stops for it. */
export class EarlyEnd extends Error {}

/** Unwinds the WebAssembly stack of a script that has been stopped. No script can catch it. */
export class Halt extends Error {
  override name = "Halt";
}
