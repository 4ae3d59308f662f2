// A game under `trestle debug`, in the page or headless.
import { resolve } from "node:path";
import type { Launch, Program } from "../../debug/launch.js";
import { GameReel } from "../../debug/past/game-reel.js";
import { RemotePages } from "../../debug/remote-pages.js";
import type { Session } from "../../debug/session.js";
import { findGame } from "../../engine/game.js";
import { reloadHeadline } from "../../play/reload-notice.js";
import { RunningGame } from "../../play/running-game.js";
import { runHeadless } from "../run/headless.js";
import { chooseSaves } from "../run/saves.js";
import { formatError } from "../terminal.js";

export async function gameProgram(path: string, launch: Launch, session: Session): Promise<Program> {
  const game = await findGame(path);
  const limits = launch.noDebug ? undefined : { timeMs: Number.POSITIVE_INFINITY };
  const running = new RunningGame(path, game, { seed: launch.seed, limits });
  return {
    root: game.root as string,
    scripts: game.manifest.scripts.map((script) => script.path),
    run: () => play(running, launch, session),
  };
}

async function play(running: RunningGame, launch: Launch, session: Session): Promise<boolean> {
  const { headless, frames, noDebug, cwd = ".", saves } = launch;
  printEvents(running, session);
  chooseSaves(running, { headless, saves: saves === undefined ? undefined : resolve(cwd, saves) });
  const pages = headless ? undefined : new RemotePages(running, session, launch);
  if (!noDebug) {
    running.monitor = session.control.monitor;
    const reel = new GameReel(running, session, () => pages?.view.retellHeld());
    if (pages) pages.onPrompt = () => reel.prompted();
  }
  try {
    if (pages || !noDebug) await running.watch();
    await running.start();
    if (pages) await pages.view.play(session.interrupted, frames);
    else await runHeadless(running, { frames }, session.interrupted);
  } finally {
    session.control.patience.waitForAll();
    await running.close();
  }
  return running.problems.length === 0;
}

function printEvents(running: RunningGame, session: Session): void {
  running.listen((event) => {
    if (event.type === "host") session.engine = event.host.engine;
    if (event.type === "log") session.printLog(event.entry);
    if (event.type !== "error" && event.type !== "reload") return;
    if (event.error)
      session.print(
        formatError(event.error, running.game.folder, (_, text) => text),
        "stderr",
      );
    if (event.type === "reload") session.print([reloadHeadline(event), ...(event.report?.notes ?? [])].join("\n"));
  });
}
