// The frames of a run with a page, and the server of that page.
import type { RunningGame } from "../../play/running-game.js";
import { LiveView } from "../../web/server/live-view.js";
import { openBrowser } from "../../web/server/open-browser.js";
import { PageServer } from "../../web/server/server.js";
import { DEFAULT_PORT, type RunFlags } from "../run.js";
import { notice, painterFor } from "../terminal.js";
import { UsageError } from "../usage.js";

/** Neighbours come before any free port, so that a second game also keeps its address from run to run. */
const DEFAULT_PORTS = [...Array.from({ length: 10 }, (_, index) => DEFAULT_PORT + index), 0];
/** A tab that is left from the last run reconnects within this, and then no other is opened. */
export const OLD_TAB_MS = 600;

/** `option` is how the user names a port. */
export async function startServer(port: number | undefined, option: string): Promise<PageServer> {
  const server = new PageServer();
  if (await server.listen(port === undefined ? DEFAULT_PORTS : [port])) return server;
  throw new UsageError(`Port ${port} is busy or not allowed. Choose another, or leave ${option} out.`);
}

/** It starts the game itself, once it has a port. */
export async function runWithPage(running: RunningGame, flags: RunFlags, interrupted: AbortSignal): Promise<void> {
  const view = new LiveView(running, flags.timeline !== false);
  const server = await startServer(flags.port, "--port");
  const { url } = server;
  running.listen(({ type }) => {
    if (type === "host") server.admit = (send) => view.admit(send);
  });
  let opening: NodeJS.Timeout | undefined;
  try {
    notice(`Playing at ${painterFor(process.stderr)("bold", url)} (saved files reload; Ctrl-C ends)`);
    await running.start();
    // Not before: while a runtime starts, a tab that knocks gets no answer.
    opening = setTimeout(() => flags.open && !view.hasPages && openBrowser(url), OLD_TAB_MS);
    await view.play(interrupted, flags.frames);
  } finally {
    clearTimeout(opening);
    await server.close();
  }
}
