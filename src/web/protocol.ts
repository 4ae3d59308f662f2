// What a page and its engine say to each other, over a WebSocket or with a worker.
import type { ExcerptLine } from "../engine/excerpt.js";
import type { CallbackInfo, ScriptStats } from "../engine/host.js";
import type { InputEvent } from "../engine/input/input-event.js";
import type { TouchSettings } from "../engine/page-settings.js";
import type { ScriptErrorKind } from "../host/errors.js";
import type { LogLevel } from "../host/log.js";

export const SOCKET_PATH = "/socket";
export const MAX_CODE_CHARACTERS = 20_000;
/** How many entities and groups of them a page can have open. */
export const MAX_FOLDS = 200;
/** How many frames a graph of a script's time shows. */
export const GRAPH_FRAMES = 120;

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
  | { type: "seek"; frame: number }
  /** Seeks so many frames on, or back if negative. */
  | { type: "skip"; frames: number }
  /** Asks for the run so far as a recording. */
  | { type: "record" }
  | { type: "restart" }
  | { type: "view"; view: View }
  /** The rows of the State tab that are open, by their `fold`. */
  | { type: "unfold"; folds: string[] }
  | { type: "boxes"; shown: boolean }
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
  /** The position just before it was first raised, if the timeline has that. */
  readonly frameBefore?: number | undefined;
}

export interface JournalEntry {
  /** It counts up in the order of writing. */
  readonly id: number;
  /** A "note" belongs to the entry before it. */
  readonly kind: LogLevel | "reloaded" | "note" | "rejected" | "started" | "timeline" | "asked" | "answered";
  readonly text: string;
  readonly script?: string | undefined;
  readonly frame: number;
}

/** One value in a script's state. The rows of a list or map follow its own, one deeper. */
export interface StateRow {
  readonly depth: number;
  readonly key: string;
  readonly kind: "group" | "entity" | "number" | "string" | "constant" | "note";
  readonly text: string;
  /** With this, its rows come only while the page says that it has it open. */
  readonly fold?: string;
  /** The id, in an entity's own row. */
  readonly entity?: number;
}

/** The entities that one camera shows, in the screen's pixels. */
export interface BoxesInView {
  readonly clip: Readonly<Record<"left" | "top" | "right" | "bottom", number>>;
  /** For each: its id, and its left, right, top and bottom edges. */
  readonly boxes: readonly number[];
  /** How many were too many. */
  readonly more: number;
}

/** Each position is a count of frames. */
export interface TimelineReport {
  readonly first: number;
  readonly end: number;
  /** Where the game is, or is on its way to. */
  readonly at: number;
  /** While it is rewound: the position that was chosen, from which an edit replays. */
  readonly from: number | undefined;
  readonly reloads: readonly number[];
  readonly errors: readonly number[];
  /** Why there is no history, if there is none. */
  readonly refusal: string | undefined;
  /** From 0 to 1, while a recording is being made. */
  readonly recorded: number | undefined;
}

export interface Inspection {
  readonly frame: number;
  readonly paused: boolean;
  /** There is none under `--no-timeline`. */
  readonly timeline: TimelineReport | undefined;
  /** `times` has the milliseconds of the frames that led up to this one. */
  readonly scripts: readonly (ScriptStats & { readonly times: readonly number[] })[];
  /** New since the last report, after `skipped` that the page missed. */
  readonly entries: readonly JournalEntry[];
  readonly skipped: number;
  /** The entries take the place of those that the page has, since the game has moved in time. */
  readonly replacesLog: boolean;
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
  readonly touch: TouchSettings;
}

/** Where a debugger holds the game, and why. */
export interface StopNotice {
  readonly place: string;
  readonly why: string;
}

export type EngineMessage =
  /** Comes first, and again after each restart. */
  | ({ type: "game" } & GameInfo)
  /** RGBA. */
  | { type: "frame"; bytes: Uint8Array<ArrayBuffer> }
  /** Comes just before the frame that it goes with. */
  | { type: "boxes"; views: readonly BoxesInView[] }
  /** Stereo pairs of 32-bit floats. */
  | { type: "sound"; bytes: Uint8Array<ArrayBuffer> }
  | { type: "report"; problems: readonly Problem[]; inspection?: Inspection }
  /** A file for the page to offer as a download. */
  | { type: "recording"; name: string; text: string }
  /** Without a `stop`, the game goes on. */
  | { type: "debugger"; stop?: StopNotice | undefined }
  | { type: "ended" };

/** What only a worker says. */
export type WorkerMessage =
  | EngineMessage
  | { type: "progress"; label: string; fraction: number }
  | { type: "failed"; message: string }
  /** The game has shut down, and its saves are stored. */
  | { type: "closed" };
