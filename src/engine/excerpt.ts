// The source lines around an error.
import type { StackFrame } from "../host/errors.js";
import { HOST_LIMITS } from "../host/limits.js";
import { gamePath } from "../host/paths.js";
import type { Folder } from "../host/platform.js";
import { decodeText } from "../spec/text.js";

const MAX_WIDTH = 200;

export interface ExcerptLine {
  readonly line: number;
  readonly text: string;
}

/** Empty if the place has no line, or its file cannot be read. */
export function excerpt(folder: Folder, { file, line }: StackFrame, around = 2): ExcerptLine[] {
  if (line === undefined) return [];
  try {
    const bytes = folder.read(gamePath(file), HOST_LIMITS.sourceBytes);
    const first = Math.max(line - around, 1);
    const lines = bytes ? decodeText(bytes, file).trimEnd().split("\n") : [];
    return lines
      .slice(first - 1, line + around)
      .map((text, i) => ({ line: first + i, text: text.slice(0, MAX_WIDTH) }));
  } catch {
    return [];
  }
}
