// What the compiler gives for a file. It is plain data, which the cache and a built site keep as JSON.
import type { ScriptLink } from "../../../src/host/bridge.js";
import { fingerprint } from "../../../src/host/runtime/fingerprint.js";

export type Files = Pick<ScriptLink, "fileKind" | "readSource">;

/** What a module that holds one of the compiler's support functions is called, before the function's name. */
export const SUPPORT_PREFIX = "<typescript>:";

export interface Output {
  /** JavaScript, on the lines of its source. */
  readonly code: string;
  /** The text of each support module that it imports, by name. */
  readonly support: Readonly<Record<string, string>>;
}

export interface Fault {
  readonly message: string;
  readonly line: number;
  /** The compiler was stopped in the middle of its work. */
  readonly isInterrupted?: boolean;
}

/** A question about another file, and the `digestOf` its answer. */
export type Input = readonly [question: keyof Files, path: string, answer: number | null];

export interface Translation {
  readonly source: string;
  /** It holds while these have the same answers. */
  readonly inputs: readonly Input[];
  readonly result: Output | Fault;
  readonly warnings: readonly string[];
}

/**
 * What a build made of one file, by the folder that a script sees: "" for the game's. Such a script reads no
 * tsconfig.json above its folder. One that is not listed has what the nearest above it has.
 */
export type Built = Readonly<Record<string, Translation["result"]>>;

/** `checkTime` is called first, last, and now and then in between, and stops the work by throwing. */
export type Translate = (files: Files, file: string, source: string, checkTime: () => void) => Translation;

/** Running the script meets the same fault, and reports it with its line. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** A file that cannot be read counts as missing. */
export function ask(files: Files, question: keyof Files, path: string): string | undefined {
  return attempt(() => files[question](path));
}

/** An index rests on every file that it passes on, and must not hold all their texts. */
export const digestOf = (answer: string | undefined): number | null =>
  answer === undefined ? null : fingerprint(answer);

export function isCurrent(files: Files, { inputs }: Translation): boolean {
  return inputs.every(([question, path, answer]) => digestOf(ask(files, question, path)) === answer);
}
