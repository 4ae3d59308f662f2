// Joins a game to the pages that show it: picture and sound go out, and input comes in.
import type { EngineHost } from "../../engine/create-host.js";
import type { Features } from "../../engine/features.js";
import type { Manifest } from "../../engine/manifest.js";
import { pace } from "../../engine/pace.js";
import { DEFAULT_TOUCH } from "../../engine/page-settings.js";
import type { EngineMessage, PageMessage } from "../protocol.js";
import { Viewer } from "./viewer.js";

const REPORT_EVERY_MS = 100;

/** `host`, `title` and `manifest` may change. */
export interface FedGame {
  readonly host: EngineHost;
  readonly title: string;
  readonly manifest: Manifest;
  /** Runs a frame if one should run now. Gives whether it did. */
  step(): boolean;
  /** Offers each page a report. */
  report(): void;
  /** Sends a page what it draws over the picture that comes next. */
  annotate?(viewer: Viewer): void;
}

export class Feed {
  /** As for `pace`. */
  clock: (() => number) | undefined;
  private readonly viewers = new Set<Viewer>();

  constructor(private readonly game: FedGame) {}

  join(send: (message: EngineMessage) => void): Viewer {
    const viewer = new Viewer(send);
    this.viewers.add(viewer);
    this.introduce(viewer);
    return viewer;
  }

  leave(viewer: Viewer): void {
    this.viewers.delete(viewer);
    this.release(viewer);
  }

  /** What only the side panel says is not for it. */
  take(viewer: Viewer, message: PageMessage): void {
    switch (message.type) {
      case "got":
        viewer.answered(message.channel);
        this.catchUp(viewer);
        break;
      case "visible":
        viewer.visible = message.visible;
        if (viewer.visible) this.catchUp(viewer);
        else this.release(viewer);
        break;
      case "release":
        this.release(viewer);
        break;
      case "input":
        viewer.track(message.event);
        this.devices.input.send(message.event);
    }
  }

  /** Runs the game in real time until `isOver`. */
  async play(isOver: () => boolean = () => this.game.host.quitting): Promise<void> {
    const { game } = this;
    const reports = setInterval(() => game.report(), REPORT_EVERY_MS);
    let stop = (): void => undefined;
    await new Promise<void>((resolve, reject) => {
      const tick = (): void => {
        try {
          if (isOver()) resolve();
          else if (game.step()) this.showFrame();
        } catch (error) {
          stop();
          reject(error);
        }
      };
      stop = pace(() => game.host.engine.core.options.stepsPerSecond, tick, this.clock);
    }).finally(() => {
      stop();
      clearInterval(reports);
    });
    this.end();
  }

  /** The game has a new host or a new manifest. */
  introduceAgain(): void {
    for (const viewer of this.viewers) this.introduce(viewer);
  }

  showPicture(): void {
    for (const viewer of this.viewers) {
      viewer.isBehind = true;
      this.catchUp(viewer);
    }
  }

  private get devices(): Features {
    return this.game.host.engine.features;
  }

  /** A copy, which the receiver owns. */
  private pictureFor(viewer: Viewer): EngineMessage & { type: "frame" } {
    this.game.annotate?.(viewer);
    return { type: "frame", bytes: this.devices.screen.pixels.slice() };
  }

  private showFrame(): void {
    const { samples } = this.devices.mixer;
    for (const viewer of this.viewers) {
      viewer.offer("sound", () => ({ type: "sound", bytes: new Uint8Array(samples.slice().buffer) }));
    }
    this.showPicture();
  }

  /** Every page gets the last picture and report, however far behind it is. */
  private end(): void {
    for (const viewer of this.viewers) viewer.answered("report");
    this.game.report();
    for (const viewer of this.viewers) {
      if (viewer.isBehind) viewer.send(this.pictureFor(viewer));
      viewer.isBehind = false;
      viewer.send({ type: "ended" });
    }
  }

  private introduce(viewer: Viewer): void {
    const { host, title, manifest } = this.game;
    const { width, height, core } = host.engine;
    const { stepsPerSecond, seed } = core.options;
    viewer.send({ type: "game", title, width, height, stepsPerSecond, seed, touch: manifest.touch ?? DEFAULT_TOUCH });
    viewer.isBehind = true;
    this.catchUp(viewer);
  }

  /** A page that missed frames gets the newest one, never those between. */
  private catchUp(viewer: Viewer): void {
    if (!viewer.isBehind) return;
    viewer.isBehind = !viewer.offer("frame", () => this.pictureFor(viewer));
  }

  private release(viewer: Viewer): void {
    for (const event of viewer.letGo()) this.devices.input.send(event);
  }
}
