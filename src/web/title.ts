// What a page calls a game.
import { basename, resolve } from "node:path";
import type { Game } from "../engine/game.js";

export function titleOf({ manifest, root = "." }: Game): string {
  return manifest.title ?? basename(resolve(root));
}
