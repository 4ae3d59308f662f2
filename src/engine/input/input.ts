// The state of keys, mouse and gamepads, which changes only at the start of a frame.
import type { EngineContext } from "../context.js";
import type { GamepadAxis, GamepadButton, InputApi, Key, MouseButton } from "../generated/api.js";
import { clamp } from "../numbers.js";
import { checkInputEvent, type InputEvent } from "./input-event.js";

class Buttons<Name> {
  readonly held = new Set<Name>();
  readonly pressed = new Set<Name>();
  readonly released = new Set<Name>();

  /** A key that repeats while it is held changes nothing. */
  set(name: Name, down: boolean): void {
    if (down === this.held.has(name)) return;
    if (down) this.held.add(name);
    else this.held.delete(name);
    (down ? this.pressed : this.released).add(name);
  }

  forgetChanges(): void {
    this.pressed.clear();
    this.released.clear();
  }
}

class Gamepad extends Buttons<GamepadButton> {
  readonly axes = new Map<GamepadAxis, number>();
}

export type InputObserver = (events: readonly InputEvent[], frame: number) => void;

export class Input {
  /** A replay is the only player, so `send` drops its events. */
  muted = false;
  private readonly observers = new Set<InputObserver>();
  private readonly keys = new Buttons<Key>();
  private readonly mouse = new Buttons<MouseButton>();
  private readonly state = {
    queue: [] as InputEvent[],
    changedLastFrame: false,
    gamepads: new Map<number, Gamepad>(),
    x: 0,
    y: 0,
    wheel: 0,
    typed: "",
  };

  readonly api: InputApi = {
    held: (key) => this.keys.held.has(key),
    pressed: (key) => this.keys.pressed.has(key),
    released: (key) => this.keys.released.has(key),
    pressedKeys: () => [...this.keys.pressed],
    typed: () => this.state.typed,
    mouseX: () => this.state.x,
    mouseY: () => this.state.y,
    mouseWheel: () => this.state.wheel,
    mouseHeld: (button) => this.mouse.held.has(button),
    mousePressed: (button) => this.mouse.pressed.has(button),
    mouseReleased: (button) => this.mouse.released.has(button),
    gamepadHeld: (button, index) => this.state.gamepads.get(index)?.held.has(button) ?? false,
    gamepadPressed: (button, index) => this.state.gamepads.get(index)?.pressed.has(button) ?? false,
    gamepadReleased: (button, index) => this.state.gamepads.get(index)?.released.has(button) ?? false,
    gamepadAxis: (axis, index) => this.state.gamepads.get(index)?.axes.get(axis) ?? 0,
  };

  constructor({ core, loop }: EngineContext) {
    loop.on("input", () => this.beginFrame(core.frame));
    core.state.addForSnapshots({
      save: (copy) => {
        for (const each of [this.state, ...this.devices]) copy.fields(each);
      },
    });
  }

  /** Queues an event for the next frame. It throws a `TypeError` for a bad one. */
  send(event: InputEvent): void {
    const checked = checkInputEvent(event);
    if (this.muted) return;
    // A paused game would otherwise collect every move of the pointer.
    if (checked.type === "mouseMove" && this.state.queue.at(-1)?.type === "mouseMove") this.state.queue.pop();
    this.state.queue.push(checked);
  }

  /** Queues a recording's events, which have been checked, also while `muted`. */
  play(events: readonly InputEvent[]): void {
    this.state.queue = this.state.queue.concat(events);
  }

  /** These events, which have been checked, take the place of all that are queued. */
  replaceQueue(events: readonly InputEvent[]): void {
    this.state.queue = [...events];
  }

  /** The events that let go of all that is held. */
  releases(): InputEvent[] {
    const down = false;
    return [
      ...[...this.keys.held].map((key): InputEvent => ({ type: "key", key, down })),
      ...[...this.mouse.held].map((button): InputEvent => ({ type: "mouseButton", button, down })),
      ...[...this.state.gamepads].flatMap(([gamepad, { held, axes }]) => [
        ...[...held].map((button): InputEvent => ({ type: "gamepadButton", gamepad, button, down })),
        ...[...axes].flatMap(([axis, value]): InputEvent[] =>
          value ? [{ type: "gamepadAxis", gamepad, axis, value: 0 }] : [],
        ),
      ]),
    ];
  }

  /** `observer` gets the events of each frame that has any. Gives the function that ends it. */
  observe(observer: InputObserver): () => void {
    this.observers.add(observer);
    return () => void this.observers.delete(observer);
  }

  private get devices(): Buttons<string>[] {
    return [this.keys, this.mouse, ...this.state.gamepads.values()];
  }

  private beginFrame(frame: number): void {
    if (this.state.changedLastFrame) {
      for (const buttons of this.devices) buttons.forgetChanges();
      [this.state.wheel, this.state.typed] = [0, ""];
    }
    const events = this.state.queue.splice(0);
    this.state.changedLastFrame = events.length > 0;
    if (events.length === 0) return;
    for (const event of events) this.apply(event);
    for (const observer of this.observers) observer(events, frame);
  }

  private apply(event: InputEvent): void {
    if (event.type === "key") this.keys.set(event.key, event.down);
    else if (event.type === "text") this.state.typed += event.text;
    else if (event.type === "mouseMove") [this.state.x, this.state.y] = [event.x, event.y];
    else if (event.type === "mouseButton") this.mouse.set(event.button, event.down);
    else if (event.type === "mouseWheel") this.state.wheel += event.delta;
    else if (event.type === "gamepadButton") this.gamepad(event.gamepad).set(event.button, event.down);
    else this.gamepad(event.gamepad).axes.set(event.axis, clamp(event.value, -1, 1));
  }

  private gamepad(index: number): Gamepad {
    const gamepad = this.state.gamepads.get(index) ?? new Gamepad();
    this.state.gamepads.set(index, gamepad);
    return gamepad;
  }
}
