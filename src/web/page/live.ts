// The page of `trestle run`.
import { Connection } from "./connection.js";
import { showCurtain } from "./curtain.js";
import { EntityBoxes } from "./entity-boxes.js";
import { Panel } from "./panel/panel.js";
import { type Send, Stage } from "./stage.js";
import { download } from "./timeline/download.js";
import { TimelineBar } from "./timeline/timeline-bar.js";

let ended = false;

const connection = new Connection({
  opened() {
    ended = false;
    panel.connect();
    boxes.connect();
    showCurtain({ heading: "Starting", detail: "The scripts are loading." });
  },
  message(message) {
    stage.take(message);
    if (message.type === "game") {
      panel.begin(message);
      timeline.stepsPerSecond = message.stepsPerSecond;
    }
    if (message.type === "report" && message.inspection) {
      panel.show(message.inspection);
      timeline.show(message.inspection);
      if (message.inspection.frame > 0 || message.inspection.paused) showCurtain(undefined);
    }
    if (message.type === "debugger") {
      panel.showStop(message.stop);
      if (message.stop) showCurtain(undefined);
    }
    if (message.type === "boxes") boxes.expect(message.views);
    if (message.type === "frame") boxes.showExpected();
    if (message.type === "recording") download(message.name, message.text);
    if (message.type === "ended") ended = true;
  },
  closed() {
    panel.disconnect();
    showCurtain({
      heading: ended ? "The run has ended" : "The game is out of reach",
      detail: "This page carries on by itself when trestle run is back.",
    });
  },
});

const send: Send = (message) => connection.send(message);
const timeline = new TimelineBar(send);
const stage = new Stage(send, (problem) => timeline.actionsFor(problem));
const boxes = new EntityBoxes(send);
const panel = new Panel(send, (ids) => boxes.mark(ids));
