// The file that `trestle run --record` writes. docs/testing.md describes it.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Engine } from "../engine/engine.js";
import { checkInputEvent, type InputEvent } from "../engine/input/input-event.js";
import { checkWhole, MAX_SEED } from "../engine/options.js";
import { messageOf } from "../host/errors.js";
import { MEGABYTE } from "../host/limits.js";
import { decodeText } from "../spec/text.js";

const FORMAT = 1;
export const MAX_RECORDING_BYTES = 256 * MEGABYTE;
/** Over a week at 60 frames a second. */
const MAX_FRAMES = 40_000_000;
const CHECK_BYTES = 2;

/** What is compared in each frame. */
export const ASPECTS = ["screen", "events", "log"] as const;
export type Aspect = (typeof ASPECTS)[number];

/** An event is stored as a row: its frame, its type, then these. */
const COLUMNS: Readonly<Record<InputEvent["type"], readonly string[]>> = {
  key: ["key", "down"],
  text: ["text"],
  mouseMove: ["x", "y"],
  mouseButton: ["button", "down"],
  mouseWheel: ["delta"],
  gamepadButton: ["gamepad", "button", "down"],
  gamepadAxis: ["gamepad", "axis", "value"],
};

/** What a game has to start with, to play a recording. */
export interface RecordedStart {
  readonly seed: number;
  /** By name, for the scripts that had a limit. */
  fuel: ReadonlyMap<string, number>;
}

export interface Recording extends RecordedStart {
  frames: number;
  readonly input: Map<number, readonly InputEvent[]>;
  /** A 16-bit checksum for each frame. */
  readonly checks: Record<Aspect, number[]>;
}

export function emptyRecording(seed: number): Recording {
  return { seed, fuel: new Map(), frames: 0, input: new Map(), checks: { screen: [], events: [], log: [] } };
}

/** @internal */
export function fuelOf({ scripts }: Engine): Map<string, number> {
  return new Map(scripts.all.flatMap(({ name, limits: { fuel } }) => (Number.isFinite(fuel) ? [[name, fuel]] : [])));
}

/** @internal How the game has started otherwise, if it has. */
export function unmetNeed(
  { seed, fuel }: RecordedStart,
  engine: Engine,
): { wanted: string; found: string } | undefined {
  if (seed !== engine.core.options.seed) return { wanted: `the seed ${seed}`, found: `${engine.core.options.seed}` };
  for (const [name, recorded] of fuel) {
    const found = engine.scripts.find(name)?.limits.fuel ?? recorded;
    if (found !== recorded)
      return { wanted: `${recorded} fuel for ${name}`, found: Number.isFinite(found) ? `${found}` : "no limit" };
  }
  return undefined;
}

/** One event to a line, so that a change reads well in a diff. */
export function recordingText({ seed, fuel, frames, input, checks }: Recording): string {
  const rows = [...input].flatMap(([frame, events]) =>
    events.map((event) => {
      const values = COLUMNS[event.type].map((column) => (event as Record<string, unknown>)[column]);
      return `\n    ${JSON.stringify([frame, event.type, ...values])}`;
    }),
  );
  const packed = ASPECTS.map((aspect) => `\n    "${aspect}": "${pack(checks[aspect])}"`);
  const limits = [...fuel].map(([name, limit]) => `\n    ${JSON.stringify(name)}: ${limit}`);
  return `{
  "format": ${FORMAT},
  "seed": ${seed},${fuel.size > 0 ? `\n  "fuel": {${limits.join(",")}\n  },` : ""}
  "frames": ${frames},
  "input": [${rows.join(",")}\n  ],
  "checks": {${packed.join(",")}\n  }
}
`;
}

/** `name` is for messages. */
export function readRecording(bytes: Uint8Array, name: string): Recording {
  const damaged = (cause: unknown): Error =>
    new Error(`${name} is not a whole recording (${messageOf(cause)}). Make one with trestle run --record.`, { cause });
  let file: Record<string, unknown>;
  try {
    file = Object(JSON.parse(decodeText(bytes, name)));
    checkWhole("format", file.format, 1, Number.MAX_SAFE_INTEGER);
  } catch (cause) {
    throw damaged(cause);
  }
  if (file.format !== FORMAT) {
    throw new Error(
      `${name} has format ${file.format}, and this release reads ${FORMAT}. A newer Trestle may read it.`,
    );
  }
  try {
    return interpret(file);
  } catch (cause) {
    throw damaged(cause);
  }
}

function interpret({ seed, fuel = {}, frames, input, checks }: Record<string, unknown>): Recording {
  checkWhole("seed", seed, 0, MAX_SEED);
  checkWhole("frames", frames, 0, MAX_FRAMES);
  const recording = { ...emptyRecording(seed as number), frames: frames as number };
  if (Object(fuel) !== fuel || Array.isArray(fuel)) throw new Error("fuel must have a number for each script's name");
  recording.fuel = new Map(Object.entries(fuel as object));
  for (const [name, limit] of recording.fuel) checkWhole(`the fuel of ${name}`, limit, 1, Number.MAX_VALUE);
  if (!Array.isArray(input) || !input.every(Array.isArray)) throw new Error("input must be a list of rows");
  const byFrame = new Map<number, InputEvent[]>();
  for (const [frame, type, ...values] of input) {
    checkWhole("an event's frame", frame, 0, recording.frames - 1);
    const columns = Object.hasOwn(COLUMNS, type) ? COLUMNS[type as InputEvent["type"]] : [];
    const events = byFrame.get(frame) ?? [];
    events.push(checkInputEvent({ type, ...Object.fromEntries(columns.map((column, at) => [column, values[at]])) }));
    byFrame.set(frame, events);
  }
  for (const aspect of ASPECTS) recording.checks[aspect] = unpack(Object(checks)[aspect], recording.frames);
  return { ...recording, input: byFrame };
}

function pack(checks: readonly number[]): string {
  const bytes = Buffer.alloc(checks.length * CHECK_BYTES);
  for (const [frame, check] of checks.entries()) bytes.writeUInt16LE(check, frame * CHECK_BYTES);
  return deflateRawSync(bytes).toString("base64");
}

function unpack(text: unknown, frames: number): number[] {
  if (typeof text !== "string") throw new Error(`checks must have ${ASPECTS.join(", ")}`);
  const bytes = inflateRawSync(Buffer.from(text, "base64"), { maxOutputLength: MAX_FRAMES * CHECK_BYTES });
  if (bytes.length !== frames * CHECK_BYTES) throw new Error(`its checks are not for ${frames} frames`);
  return Array.from({ length: frames }, (_, frame) => bytes.readUInt16LE(frame * CHECK_BYTES));
}
