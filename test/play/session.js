// `trestle run` with a page, in this process: the test is the page, and the clock of the frames.
import { findGame } from "../../dist/src/engine/game.js";
import { RunningGame } from "../../dist/src/play/running-game.js";
import { LiveView } from "../../dist/src/web/server/live-view.js";
import { until } from "../support/browser.js";
import { folderWith, writeFiles } from "../support/folders.js";

/** Gives `open(files, { options, attach })`. What it opens is closed after each case of `test`. */
export function sessions(test) {
  const opened = [];
  test.after.each(() => Promise.all(opened.splice(0).map((running) => running.close())));

  return async (files, { options, attach } = {}) => {
    const root = folderWith({ "game.toml": "width = 64\nheight = 8", ...files });
    const running = new RunningGame(root, await findGame(root), { seed: 1, limits: { timeMs: 60_000 }, ...options });
    opened.push(running);
    const attachments = attach?.(running) ?? [];
    const [printed, downloads] = [[], []];
    running.listen((event) => {
      if (event.type === "log") printed.push(event.entry.message);
      if (event.type === "error") printed.push(event.error.message);
    });
    // Not every save ends in an event, but each takes a turn.
    let turns = 0;
    const inTurn = running.inTurn.bind(running);
    running.inTurn = (work) => inTurn(work).finally(() => turns++);
    const view = new LiveView(running, true);
    await running.watch();
    await running.start();

    let [report, log] = [undefined, []];
    const page = view.admit((message) => {
      if (message.type === "recording") downloads.push(message);
      if (message.type !== "report") return;
      report = message;
      log = [...(message.inspection.replacesLog ? [] : log), ...message.inspection.entries];
    });

    async function settle() {
      do await new Promise(setImmediate);
      while (running.isBusy || (look().timeline.from !== undefined && look().timeline.at !== running.host.frame));
    }

    function look() {
      page.take({ type: "got", channel: "report" });
      view.report();
      return { ...report.inspection, problems: report.problems, log: log.map(({ text }) => text) };
    }

    return {
      root,
      running,
      view,
      page,
      printed,
      look,
      async send(...messages) {
        for (const message of messages) page.take(message);
        await settle();
      },
      key: (key, down) => page.take({ type: "input", event: { type: "key", key, down } }),
      /** So many ticks of the clock. Gives how many ran a frame. */
      tick: (count) => Array.from({ length: count }, () => view.step()).filter(Boolean).length,
      async save(changed) {
        const before = turns;
        writeFiles(root, changed);
        await until(() => turns > before);
        await settle();
      },
      async record() {
        await this.send({ type: "record" });
        await until(() => look().timeline.recorded === undefined);
        return downloads.pop();
      },
      /** The column of the one pixel that the game draws. */
      x: () => running.host.screen.pixels.findIndex((byte, at) => at % 4 === 0 && byte === 255) / 4,
      finish: () => Promise.all(attachments.map((attachment) => attachment.finish())),
    };
  };
}
