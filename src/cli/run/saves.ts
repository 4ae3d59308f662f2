// Where a run keeps what the game saves.
import { basename, join, resolve } from "node:path";
import type { RunningGame } from "../../play/running-game.js";
import type { RunFlags } from "../run.js";
import { notice } from "../terminal.js";
import type { Attachment } from "./run-game.js";

/** A headless run must give the same result each time, so by default it has no saves from earlier ones. */
export function chooseSaves(running: RunningGame, flags: RunFlags): Attachment {
  const saves = flags.saves ?? (flags.headless ? undefined : defaultFolder(resolve(running.game.root ?? ".")));
  running.options = { ...running.options, saves };
  return {
    finish() {
      if (saves === undefined && running.host.engine.saves.list("").length > 0) {
        notice("The game's saves were not kept. Add --saves DIR to keep them.");
      }
    },
  };
}

/** Named by the game's path, so that two games with one name do not share saves. */
function defaultFolder(root: string): string {
  const { XDG_DATA_HOME, APPDATA } = process.env;
  const home = process.getBuiltinModule("node:os").homedir();
  const data = join(home, process.platform === "darwin" ? "Library/Application Support" : ".local/share");
  const id = process.getBuiltinModule("node:crypto").createHash("sha256").update(root).digest("hex").slice(0, 8);
  return join(XDG_DATA_HOME || APPDATA || data, "trestle", "saves", `${basename(root)}-${id}`);
}
