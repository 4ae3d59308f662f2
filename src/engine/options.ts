// What an embedder can set, and the checks on it.
import type { Api } from "../host/api.js";
import type { ReloadRule } from "../host/core.js";
import type { ScriptError } from "../host/errors.js";
import { HOST_LIMITS, type Limits } from "../host/limits.js";
import type { LogEntry } from "../host/log.js";
import { gamePath } from "../host/paths.js";
import { describeHost, quote } from "../host/values/bad-value.js";
import { didYouMean } from "../spec/suggest.js";

export type { ReloadRule };
export const RELOAD_RULES: readonly ReloadRule[] = ["keep", "rerun"];

export interface ScriptOptions {
  /** Those left out come from the host's. */
  limits?: Partial<Limits> | undefined;
  /** The interfaces that the script may call, besides `engine` itself. "*" is all but `plugins`, and is the default. */
  permissions?: readonly string[] | undefined;
  /** With false, `engine.quit`, `engine.pause` and `engine.resume` are errors in the script. The default is true. */
  allowQuit?: boolean | undefined;
}

/** A script with a `name` or a `folder` is a guest: it has saves, random numbers, images, sounds and services of its own. */
export interface LoadOptions extends ScriptOptions {
  /** What errors, logs and the host's methods call it. The default is its path. One file can run under many names. */
  name?: string | undefined;
  /** A folder of the game that holds the script's file. The script sees that as the whole game. */
  folder?: string | undefined;
}

/** `limits`, `permissions` and `allowQuit` are the defaults for each script. */
export interface HostOptions extends ScriptOptions {
  /** The game's folder. Scripts can read nothing outside it. The default is the working directory. */
  root?: string | undefined;
  /** The game's files by path, in place of `root`. They are copied, so change one with `setFile`. */
  files?: Readonly<Record<string, string | Uint8Array>> | undefined;
  /** The folder for `files.save`. Without one, saves last as long as the host. */
  saves?: string | undefined;
  /** Your own APIs. An interface with the name of a built-in one takes its place. */
  apis?: readonly Api[] | undefined;
  /** The built-in interfaces to have, besides `engine` itself. The default is all of them. */
  interfaces?: readonly string[] | undefined;
  width?: number | undefined;
  height?: number | undefined;
  stepsPerSecond?: number | undefined;
  /** Fixes every random number. A whole number from 0 to 4294967295; the default is a random one. */
  seed?: number | undefined;
  /** "keep": a reload changes what was edited, and nothing else. "rerun", the default: it runs the top level again. */
  reload?: ReloadRule | undefined;
  /**
   * Where the languages' binaries are, for a bundle that has left them behind: a node_modules folder, or one that
   * `trestle runtimes` has filled. It is a path on Node, and an address in a browser.
   */
  runtimes?: string | URL | undefined;
  onLog?: ((entry: LogEntry) => void) | undefined;
  /** Gets each distinct error that a running script did not catch, once. */
  onError?: ((error: ScriptError) => void) | undefined;
}

const HOST_OPTIONS = `root files saves apis interfaces width height stepsPerSecond seed limits permissions onLog
  onError allowQuit reload runtimes`.split(/\s+/);

export const NUMBER_OPTIONS = {
  width: { min: 1, max: 4096, default: 320 },
  height: { min: 1, max: 4096, default: 240 },
  stepsPerSecond: { min: 1, max: 1000, default: 60 },
} as const;

export const MAX_SEED = 2 ** 32 - 1;

export function checkHostOptions(options: HostOptions): void {
  checkKeys(options, HOST_OPTIONS);
  if (options.root !== undefined && options.files) throw new TypeError("Give a host `root` or `files`, not both");
  if (options.apis !== undefined && !Array.isArray(options.apis)) throw new TypeError("`apis` must be a list");
  for (const name of ["onLog", "onError"] as const) {
    if (options[name] && typeof options[name] !== "function") throw new TypeError(`\`${name}\` must be a function`);
  }
  checkFlag("allowQuit", options.allowQuit);
  if (options.reload !== undefined && !RELOAD_RULES.includes(options.reload)) {
    throw new TypeError(`\`reload\` must be "keep" or "rerun", not ${describeHost(options.reload)}`);
  }
  if (options.runtimes !== undefined && !(options.runtimes instanceof URL)) checkText("`runtimes`", options.runtimes);
  if (options.apis?.some((api) => !api?.spec)) throw new TypeError("Each of `apis` must come from defineApi");
  for (const [name, { min, max }] of Object.entries({ ...NUMBER_OPTIONS, seed: { min: 0, max: MAX_SEED } })) {
    const value = options[name as keyof HostOptions];
    if (value !== undefined) checkWhole(name, value, min, max);
  }
}

export function checkKeys(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown) throw new TypeError(`There is no option "${unknown}".${didYouMean(unknown, known)}`);
}

export function checkText(name: string, value: unknown): string {
  if (typeof value !== "string") throw new TypeError(`${name} must be a string, not ${describeHost(value)}`);
  return value;
}

export function checkFlag(name: string, value: unknown): void {
  if (value === undefined || typeof value === "boolean") return;
  throw new TypeError(`${name} must be true or false, not ${describeHost(value)}`);
}

export function checkScriptName(value: unknown): string {
  const name = checkText("name", value);
  if (name !== "" && name.length <= HOST_LIMITS.nameCharacters && !/[\p{Cc}\p{Cs}:]/u.test(name)) return name;
  const rule = `from 1 to ${HOST_LIMITS.nameCharacters} characters, and no colon or control character`;
  throw new RangeError(`A script's name has ${rule}, unlike ${quote(name)}`);
}

/** Gives its plain form. */
export function checkScriptFolder(folder: unknown, path: string): string {
  const plain = gamePath(checkText("folder", folder));
  if (plain === "" || path.startsWith(`${plain}/`)) return plain;
  throw new Error(`"${path}" is not inside its folder, "${plain}". Give both paths from the game's folder.`);
}

/** A colon ends it in the name of a service. */
export function guestName(name: string | undefined, folder: string | undefined): string | undefined {
  if (name !== undefined || folder === undefined) return name;
  if (folder.includes(":")) throw new Error(`The folder ${quote(folder)} has a colon, so its script needs a name`);
  return folder || ".";
}

export function checkWhole(name: string, value: unknown, min: number, max: number): void {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return;
  const shown = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${shown}`);
}

export function checkInterfaceNames(what: string, names: readonly string[], known: readonly string[]): void {
  if (!Array.isArray(names)) throw new TypeError(`${what} must be a list of interface names`);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const hint = didYouMean(String(unknown), known) || ` There are: ${known.join(", ")}.`;
  throw new Error(`${what} names "${unknown}", which is no interface.${hint}`);
}
