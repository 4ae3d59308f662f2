// Hands a file to the browser, which chooses a name that overwrites nothing.
import { element } from "../dom.js";

/** The browser may ask where to put it before it reads it. */
const KEPT_MS = 60_000;

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  Object.assign(element("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}
