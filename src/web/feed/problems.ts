// A script's error, as the overlay shows it.
import { type ExcerptLine, excerpt } from "../../engine/excerpt.js";
import { place, type ScriptError } from "../../host/errors.js";
import type { Folder } from "../../host/platform.js";
import type { Problem } from "../protocol.js";

/** Each is read once, so that it stays the text that failed while the file is edited. */
const excerpts = new WeakMap<ScriptError, ExcerptLine[]>();

export function describeProblem(error: ScriptError, folder: Folder, rejectedSave = false): Problem {
  const { message, kind, script, line, count, stack = "" } = error;
  const lines = excerpts.get(error) ?? excerpt(folder, error);
  excerpts.set(error, lines);
  const trace = stack.slice(`${place(error)}: ${message}\n`.length);
  return {
    message,
    kind,
    script,
    place: place(error),
    line,
    excerpt: lines,
    stack: trace ? trace.split("\n").map((each) => each.trim()) : [],
    count,
    rejectedSave,
  };
}
