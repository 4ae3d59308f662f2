// What becomes of a promise that an implementation returns. None is left to reject unhandled, which would end the process.
import type { Callback } from "./callback.js";
import type { StackFrame } from "./errors.js";
import { BadValue } from "./values/bad-value.js";

/** Given to a script's `resume` in place of a result, it raises where the script waits. */
export class Rejection {
  constructor(
    readonly message: string,
    /** Where the script began to wait. */
    readonly place: StackFrame | undefined,
    readonly cause?: unknown,
  ) {}
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

/** For a function that is `async` or has no result. Anything but a promise is dropped. */
export function followPromise(result: unknown, resume: Callback | undefined, fail: (reason: unknown) => void): void {
  if (!isPromise(result)) return;
  if (resume) resume.registration.awaitsPromise = true;
  Promise.resolve(result).then(resume, fail);
}

/** For any other function. A promise would pass for a handle, or for a struct whose fields are all optional. */
export function refusePromise(result: unknown): void {
  if (!(result instanceof Promise)) return;
  result.catch(() => undefined);
  throw new BadValue(
    'the implementation returned a promise. Declare the function as "async fn", so that callers wait.',
  );
}
