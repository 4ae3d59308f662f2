// Checks what comes from a page before anything acts on it.
import { checkInputEvent } from "../../engine/input/input-event.js";
import { MAX_CODE_CHARACTERS, MAX_FOLDS, type PageMessage } from "../protocol.js";

type Check = (value: unknown) => boolean;

const MAX_NAME_CHARACTERS = 4096;

const flag: Check = (value) => typeof value === "boolean";

function text(most: number): Check {
  return (value) => typeof value === "string" && value.length <= most;
}

function oneOf(...choices: unknown[]): Check {
  return (value) => choices.includes(value);
}

const SHAPES: Record<PageMessage["type"], Record<string, Check>> = {
  input: { event: (value) => Boolean(checkInputEvent(value)) },
  release: {},
  got: { channel: oneOf("frame", "sound", "report") },
  visible: { visible: flag },
  pause: { paused: flag },
  step: {},
  seek: { frame: (value) => Number.isSafeInteger(value) && (value as number) >= 0 },
  skip: { frames: Number.isSafeInteger },
  record: {},
  restart: {},
  view: { view: oneOf("log", "state", "callbacks") },
  unfold: {
    folds: (value) => Array.isArray(value) && value.length <= MAX_FOLDS && value.every(text(MAX_NAME_CHARACTERS)),
  },
  boxes: { shown: flag },
  evaluate: { script: text(MAX_NAME_CHARACTERS), code: text(MAX_CODE_CHARACTERS) },
};

/** `undefined` for anything that the page would not send. */
export function readMessage(json: string): PageMessage | undefined {
  try {
    const message = JSON.parse(json);
    if (!Object.hasOwn(SHAPES, message.type)) return undefined;
    const shape = Object.entries(SHAPES[message.type as PageMessage["type"]]);
    return shape.every(([field, check]) => check(message[field])) ? message : undefined;
  } catch {
    return undefined;
  }
}
