// A short word over the game for each reload.
import type { JournalEntry } from "../../protocol.js";
import { byId, element } from "../dom.js";

const SHOWN_MS = 2400;
const MAX_SHOWN = 4;

export function announce(entries: readonly JournalEntry[]): void {
  const list = byId("notices");
  for (const { kind, text } of entries) {
    if (kind !== "reloaded" && kind !== "rejected" && kind !== "started") continue;
    const notice = element("div", `notice ${kind}`, text);
    list.append(notice);
    if (list.childElementCount > MAX_SHOWN) list.firstElementChild?.remove();
    setTimeout(() => notice.remove(), SHOWN_MS);
  }
}
