// How the commands write to a terminal.
import { excerpt } from "../engine/excerpt.js";
import { place, type ScriptError } from "../host/errors.js";
import type { LogEntry } from "../host/log.js";
import type { Folder } from "../host/platform.js";

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Paint = (style: keyof typeof STYLES, text: string) => string;

/** Colour follows the terminal, NO_COLOR and FORCE_COLOR. */
export function painterFor(stream: { isTTY?: boolean }): Paint {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY && TERM !== "dumb";
  return wanted && !NO_COLOR ? (style, text) => `\x1b[${STYLES[style]}m${text}\x1b[0m` : (_, text) => text;
}

/** A script's text must not drive the terminal, so control characters are shown and not sent. */
export function inert(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Info goes to standard output, and the rest to standard error. */
export function printLog({ level, message }: LogEntry): void {
  const stream = level === "info" ? process.stdout : process.stderr;
  const label = painterFor(stream)(
    ({ info: "dim", warn: "yellow", error: "red" } as const)[level],
    `[${level.toUpperCase()}]`,
  );
  stream.write(`${label} ${stream.isTTY ? inert(message) : message}\n`);
}

/** Place and message, the source around it, and the stack. */
export function formatError(error: ScriptError, folder: Folder, paint: Paint): string {
  const lines = excerpt(folder, error, 1);
  const width = String(lines.at(-1)?.line).length;
  const source = lines.map(({ line, text }) => {
    const row = `${line === error.line ? ">" : " "} ${String(line).padStart(width)} | ${inert(text)}`;
    return `  ${line === error.line ? row : paint("dim", row)}`;
  });
  const heading = `${place(error)}: ${error.message}`;
  const trace = error.stack?.slice(heading.length + 1);
  const where = error.line === undefined && error.message.includes(error.file) ? "" : `${inert(place(error))}: `;
  return [
    `${paint("red", "error")} ${paint("bold", where)}${inert(error.message)}`,
    ...source,
    ...(trace ? [paint("dim", inert(trace))] : []),
  ].join("\n");
}

/** A line from Trestle itself, on standard error so that it stays out of a game's output. */
export function notice(text: string): void {
  process.stderr.write(`${painterFor(process.stderr)("cyan", "trestle")} ${text}\n`);
}
