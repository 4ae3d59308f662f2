// The part of the page that plays a game, wherever its engine runs: picture, sound, input and errors.
import type { InputEvent } from "../../engine/input/input-event.js";
import type { Channel, EngineMessage, PageMessage } from "../protocol.js";
import { addAction } from "./actions.js";
import { byId, setText } from "./dom.js";
import { listenToGamepads } from "./input/gamepads.js";
import { listenToKeyboard } from "./input/keyboard.js";
import { listenToPointer } from "./input/pointer.js";
import { TouchControls } from "./input/touch-controls.js";
import { offerWayOut } from "./input/way-out.js";
import { Overlay, type ProblemActions } from "./overlay.js";
import { Screen } from "./screen.js";
import { Speaker } from "./speaker.js";

export type Send = (message: PageMessage) => void;

export class Stage {
  private readonly screen = new Screen();
  /** Without the header, nothing would show that another game on this host had been muted. */
  private readonly speaker = new Speaker(!byId("bar").hidden);
  private readonly touch: TouchControls;
  private readonly overlay: Overlay;
  private readonly retellers: (() => void)[];

  constructor(
    private readonly send: Send,
    actionsFor?: ProblemActions,
  ) {
    this.overlay = new Overlay(actionsFor);
    const input = (event: InputEvent): void => send({ type: "input", event });
    listenToPointer(this.screen.canvas, input);
    this.touch = new TouchControls(input);
    offerWayOut();
    const padInput = (event: InputEvent): void => {
      if ("down" in event && event.down) this.speaker.wakeByGamepad();
      input(event);
    };
    this.retellers = [listenToKeyboard(input, () => send({ type: "release" })), listenToGamepads(padInput)];
    document.addEventListener("visibilitychange", () => this.tellVisibility());

    const mute = addAction("mute", () => {
      this.speaker.toggle();
      mute.ariaPressed = String(this.speaker.muted);
    });
    mute.ariaPressed = String(this.speaker.muted);
    addAction("fullscreen", () => {
      void (document.fullscreenElement ? document.exitFullscreen() : byId("stage").requestFullscreen());
    }).hidden = !document.fullscreenEnabled;
  }

  take(message: EngineMessage): void {
    switch (message.type) {
      case "game":
        document.title = message.title;
        setText(byId("title"), message.title);
        this.screen.resize(message.width, message.height);
        this.touch.show(message.touch);
        for (const retell of this.retellers) retell();
        this.tellVisibility();
        break;
      case "frame":
        this.screen.draw(message.bytes);
        this.answerOnceShown("frame");
        break;
      case "sound":
        this.speaker.play(message.bytes);
        this.send({ type: "got", channel: "sound" });
        break;
      case "report":
        this.overlay.show(message.problems);
        this.answerOnceShown("report");
    }
  }

  /** A hidden tab has no display frames, so it does not answer and is sent no more. */
  private answerOnceShown(channel: Channel): void {
    requestAnimationFrame(() => this.send({ type: "got", channel }));
  }

  private tellVisibility(): void {
    this.send({ type: "visible", visible: !document.hidden });
  }
}
