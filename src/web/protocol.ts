// What a page and its engine say to each other, over a WebSocket or with a worker.
import type { ExcerptLine } from "../engine/excerpt.js";
import type { CallbackInfo, ScriptStats } from "../engine/host.js";
import type { InputEvent } from "../engine/input/input-event.js";
import type { ScriptErrorKind } from "../host/errors.js";
import type { LogLevel } from "../host/log.js";

export const SOCKET_PATH = "/socket";
export const MAX_CODE_CHARACTERS = 20_000;

/** What the engine sends again and again. The page answers each one, and one that falls behind is sent no more. */
export type Channel = "frame" | "sound" | "report";

/** On a WebSocket these two are binary, with the index here in their first byte. */
export const BINARY_CHANNELS = ["frame", "sound"] as const;
/** It keeps what follows aligned. */
export const BINARY_HEADER_BYTES = 4;

export type InputMessage =
  | { type: "input"; event: InputEvent }
  /** Lets go of all that this page holds. */
  | { type: "release" };

export type View = "log" | "state" | "callbacks";

export type PanelMessage =
  | { type: "pause"; paused: boolean }
  | { type: "step" }
  | { type: "restart" }
  | { type: "view"; view: View }
  | { type: "evaluate"; script: string; code: string };

export type PageMessage =
  InputMessage | PanelMessage | { type: "got"; channel: Channel } | { type: "visible"; visible: boolean };

export interface Problem {
  readonly message: string;
  readonly kind: ScriptErrorKind;
  readonly script: string;
  readonly place: string;
  readonly line: number | undefined;
  readonly excerpt: readonly ExcerptLine[];
  readonly stack: readonly string[];
  readonly count: number;
  /** It kept a saved file from loading, and the old version runs on. */
  readonly rejectedSave: boolean;
}

export interface JournalEntry {
  /** A "note" belongs to the reload before it. */
  readonly kind: LogLevel | "reloaded" | "note" | "rejected" | "started" | "asked" | "answered";
  readonly text: string;
  readonly script?: string | undefined;
  readonly frame: number;
}

/** One value in a script's state. The rows of a list or map follow its own, one deeper. */
export interface StateRow {
  readonly depth: number;
  readonly key: string;
  readonly kind: "group" | "number" | "string" | "constant" | "note";
  readonly text: string;
}

export interface Inspection {
  readonly frame: number;
  readonly paused: boolean;
  /** `times` has the milliseconds of each frame since the last report. */
  readonly scripts: readonly (ScriptStats & { readonly times: readonly number[] })[];
  /** New since the last report, after `skipped` that the page missed. */
  readonly entries: readonly JournalEntry[];
  readonly skipped: number;
  readonly callbackCount: number;
  /** These two come only while the page shows them, and not in every report. */
  readonly state?: readonly StateRow[];
  readonly callbacks?: readonly (CallbackInfo & { readonly count: number })[];
}

export interface GameInfo {
  readonly title: string;
  readonly width: number;
  readonly height: number;
  readonly stepsPerSecond: number;
  readonly seed: number;
}

export type EngineMessage =
  /** Comes first, and again after each restart. */
  | ({ type: "game" } & GameInfo)
  /** RGBA. */
  | { type: "frame"; bytes: Uint8Array<ArrayBuffer> }
  /** Stereo pairs of 32-bit floats. */
  | { type: "sound"; bytes: Uint8Array<ArrayBuffer> }
  | { type: "report"; problems: readonly Problem[]; inspection?: Inspection }
  | { type: "ended" };

/** What only a worker says. */
export type WorkerMessage =
  EngineMessage | { type: "progress"; label: string; fraction: number } | { type: "failed"; message: string };
