// What a file's text seems to import, for those who must know before it runs.

import type { Request } from "./package-json.js";

/** Finds more than there is, such as in comments. */
export const SPECIFIER = /\b(?:from|import|require(?=\s*\())\s*(?:\(\s*)?["']([^"'\n]{1,500})["']/g;
export const COMPUTED_IMPORT = /\bimport\s*\(\s*(?!\s|["'][^"'\n]{0,500}["']\s*[,)])/;

export function requestsIn(text: string): { specifier: string; how: Request }[] {
  return [...text.matchAll(SPECIFIER)].map(([words, specifier = ""]) => ({
    specifier,
    how: words.startsWith("require") ? "require" : "import",
  }));
}
