// What a running game shows on the terminal.
import { place } from "../../host/errors.js";
import { reloadHeadline } from "../../play/reload-notice.js";
import type { RunningGame } from "../../play/running-game.js";
import { formatError, inert, notice, painterFor, printLog } from "../terminal.js";

export function printEvents(running: RunningGame): void {
  running.listen((event) => {
    if (event.type === "host" || event.type === "cut") return;
    if (event.type === "log") return printLog(event.entry);
    if (event.error)
      process.stderr.write(`${formatError(event.error, running.game.folder, painterFor(process.stderr))}\n`);
    if (event.type !== "reload") return;
    notice(inert(reloadHeadline(event)));
    for (const note of event.report?.notes ?? [])
      notice(`${painterFor(process.stderr)("yellow", "note")} ${inert(note)}`);
  });
}

/** An error is printed the first time only, so its count comes at the end. */
export function printRepeats({ host }: RunningGame): void {
  for (const error of host.errors) {
    if (error.count > 1) notice(`The error at ${inert(place(error))} happened ${error.count} times`);
  }
}
