// What scripts print, and the errors they leave.
import type { ScriptError } from "./errors.js";
import { HOST_LIMITS } from "./limits.js";
import type { Owner } from "./owner.js";
import type { Copy, Stateful } from "./state/copy.js";

export type LogLevel = "info" | "warn" | "error";

export interface LogEntry {
  readonly level: LogLevel;
  readonly message: string;
  /** The script or plugin that wrote it, if one did. */
  readonly script: string | undefined;
  readonly frame: number;
}

/** Takes a line out of the owner's share for this frame. Gives what to log in its place, if anything. */
export function rationLine(owner: Owner, level: LogLevel, message: string): [LogLevel, string] | undefined {
  const logLinesPerFrame = owner.allowance(HOST_LIMITS.logLinesPerFrame);
  const logCharactersPerFrame = owner.allowance(HOST_LIMITS.logCharactersPerFrame);
  const isOver = (): boolean => owner.loggedLines > logLinesPerFrame || owner.loggedCharacters > logCharactersPerFrame;
  if (isOver()) return undefined;
  owner.loggedLines++;
  owner.loggedCharacters += message.length;
  if (!isOver()) return [level, message];
  const limit = `${logLinesPerFrame} lines or ${logCharactersPerFrame} characters`;
  return ["warn", `${owner.name} logged more than ${limit} in one frame. The rest is dropped.`];
}

/** Each distinct error once, with a count. */
export class ErrorLog implements Stateful<void> {
  private readonly byScript = new Map<string, Map<string, ScriptError>>();
  /** Every error so far, repeats and cleared ones too. */
  total = 0;

  constructor(private readonly onError: (error: ScriptError) => void) {}

  get all(): ScriptError[] {
    return [...this.byScript.values()].flatMap((errors) => [...errors.values()]);
  }

  report(error: ScriptError): void {
    const errors = this.byScript.get(error.script) ?? new Map<string, ScriptError>();
    this.byScript.set(error.script, errors);
    const key = `${error.file}\n${error.line}\n${error.message}`;
    const isFull = errors.size >= HOST_LIMITS.distinctErrorsPerScript && error.kind === "error";
    const earlier = errors.get(key) ?? (isFull ? [...errors.values()].at(-1) : undefined);
    if (earlier === error) return;
    this.total++;
    if (earlier) earlier.count++;
    else {
      errors.set(key, error);
      this.onError(error);
    }
  }

  save(copy: Copy): void {
    copy.fields({ byScript: this.byScript });
    copy.fields<ErrorLog>(this, ["total"]);
    for (const errors of this.byScript.values()) copy.fields({ errors });
    for (const error of this.all) copy.fields(error, ["count"]);
  }

  /** The script has new code, so an old error would be news again. */
  clear(script: string): void {
    this.byScript.delete(script);
  }
}
