// What covers the game while there is none to play: loading, waiting or ended.
import { byId, setText } from "./dom.js";

export interface CurtainText {
  readonly heading: string;
  readonly detail?: string;
  /** From 0 to 1. Without it there is no bar. */
  readonly progress?: number;
}

/** `undefined` lifts it. */
export function showCurtain(text: CurtainText | undefined): void {
  byId("curtain").hidden = !text;
  if (!text) return;
  setText(byId("curtain-heading"), text.heading);
  setText(byId("curtain-detail"), text.detail ?? "");
  const bar = byId<HTMLProgressElement>("progress");
  bar.hidden = text.progress === undefined;
  bar.value = text.progress ?? 0;
}
