// IDL text to the checked model. This runs at every start-up, and in browsers.
import { checkSpec } from "./check.js";
import type { SpecSource } from "./errors.js";
import { Problems } from "./errors.js";
import { readIdl } from "./grammar.js";
import { SPEC_LIMITS } from "./limits.js";
import { readLock } from "./lock.js";
import type { Spec } from "./model.js";
import { cleanText } from "./text.js";

export interface ParseOptions {
  /** The text of the spec's lock file. Without one, slots follow the order of declaration. */
  readonly lock?: string;
}

/** Several files form one spec. Throws a SpecError with every problem that it finds. */
export function parseSpec(sources: string | readonly SpecSource[], options: ParseOptions = {}): Spec {
  const problems = new Problems();
  const files = cleanSources(typeof sources === "string" ? [{ file: "<spec>", text: sources }] : sources, problems);
  const lock = options.lock === undefined ? undefined : readLock({ file: "slots.lock", text: options.lock });
  const declarations = files.flatMap((source) => readIdl(source, problems));
  return checkSpec(declarations, problems, lock);
}

/** Refuses a spec that is too big before any of it is read. */
export function cleanSources(sources: readonly SpecSource[], problems: Problems): SpecSource[] {
  let size = 0;
  return sources.map((source) => {
    size += source.text.length;
    if (size > SPEC_LIMITS.characters) {
      const message = `The spec is longer than ${SPEC_LIMITS.characters} characters.`;
      problems.fail({ source, offset: 0, length: 1 }, message, "Split it into several specs.");
    }
    return { file: source.file, text: cleanText(source.text) };
  });
}
