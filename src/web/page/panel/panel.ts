// What `trestle run` adds to the stage: status, restart, notices, and the side panel.
import type { GameInfo, Inspection, StopNotice, View } from "../../protocol.js";
import { addAction, addShortcut } from "../actions.js";
import { byId, setText } from "../dom.js";
import { recall, remember } from "../remembered.js";
import type { Send } from "../stage.js";
import { callbacksView } from "./callbacks-view.js";
import { LogView } from "./log-view.js";
import { announce } from "./notices.js";
import { Prompt } from "./prompt.js";
import { ScriptsView } from "./scripts-view.js";
import { StateView } from "./state-view.js";

const VIEWS: readonly View[] = ["log", "state", "callbacks"];

export class Panel {
  private readonly log = new LogView();
  private readonly scripts = new ScriptsView();
  private readonly state: StateView;
  private readonly showCallbacks = callbacksView();
  private readonly prompt: Prompt;
  private view: View = "log";
  /** The id of the latest entry so far. The first report on a connection brings the log up to then, which is no news. */
  private latest: number | undefined;

  /** `mark` hears which entities the State tab points out. */
  constructor(
    private readonly send: Send,
    mark: (ids: ReadonlySet<number>) => void,
  ) {
    this.state = new StateView(send, mark);
    addAction("restart", () => send({ type: "restart" }));
    addAction("panel-toggle", () => {
      this.setOpen(Boolean(byId("panel").hidden));
      remember("panel", !byId("panel").hidden);
    });
    for (const view of VIEWS) addAction(`${view}-tab`, () => this.choose(view));
    this.prompt = new Prompt((script, code) => {
      this.choose("log");
      this.log.scrollToEnd();
      send({ type: "evaluate", script, code });
    });
    addShortcut("KeyK", () => {
      this.setOpen(true);
      this.prompt.focus();
    });
    this.setOpen(recall("panel", !matchMedia("(max-width: 760px), (max-height: 500px)").matches));
  }

  connect(): void {
    this.latest = undefined;
    this.log.begin();
    this.state.connect();
    this.send({ type: "view", view: this.view });
    this.showStatus("live");
  }

  disconnect(): void {
    this.showStop(undefined);
    this.showStatus("offline");
  }

  begin({ width, height, stepsPerSecond, seed }: GameInfo): void {
    setText(byId("facts"), `${width}×${height} · seed ${seed}`);
    this.scripts.budgetMs = 1000 / stepsPerSecond;
  }

  show(inspection: Inspection): void {
    const { paused, timeline, scripts, entries, state, callbacks, callbackCount } = inspection;
    if (!byId("stop").hidden) this.showStatus("stopped");
    else if (timeline?.from === undefined) this.showStatus(paused ? "paused" : "live");
    else this.showStatus(paused ? "rewound" : "replaying");
    setText(byId("callback-count"), callbackCount.toLocaleString("en"));
    this.scripts.show(scripts);
    this.prompt.offer(scripts.map(({ name }) => name));
    this.log.show(inspection);
    const { latest } = this;
    if (latest !== undefined) announce(entries.filter(({ id }) => id > latest));
    this.latest = Math.max(latest ?? 0, ...entries.map(({ id }) => id));
    if (state) this.state.show(state);
    if (callbacks) this.showCallbacks(callbacks);
  }

  showStop(stop: StopNotice | undefined): void {
    byId("stop").hidden = !stop;
    setText(byId("stop"), stop ? `Stopped at ${stop.place}: ${stop.why}` : "");
    this.showStatus(stop ? "stopped" : "live");
  }

  private showStatus(status: "live" | "paused" | "stopped" | "rewound" | "replaying" | "offline"): void {
    document.body.dataset.status = status;
    setText(byId("status"), status);
  }

  private setOpen(open: boolean): void {
    byId("panel").hidden = !open;
    byId("panel-toggle").ariaExpanded = String(open);
    // The log costs the engine nothing, and the other views do.
    this.send({ type: "view", view: open ? this.view : "log" });
  }

  private choose(chosen: View): void {
    this.view = chosen;
    for (const view of VIEWS) {
      byId(`${view}-tab`).ariaSelected = String(view === chosen);
      byId(`${view}-view`).hidden = view !== chosen;
    }
    byId("clear").hidden = chosen !== "log";
    this.setOpen(true);
  }
}
