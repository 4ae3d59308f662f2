// Wrong usage, which ends a command with status 2.
import { InvalidArgumentError } from "commander";

/** `noReader` is what a shell gives for SIGPIPE. */
export const EXIT = { failure: 1, usage: 2, noReader: 141 } as const;

export class UsageError extends Error {
  override name = "UsageError";
}

/** A parser for a flag's value. */
export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    const range = max === Number.MAX_SAFE_INTEGER ? `from ${min} up` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}
