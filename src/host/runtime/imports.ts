// What the runtimes' imports have in common. All are built by Emscripten.
import type { MemoryViews } from "./views.js";

export type Imports = Record<string, (...args: never[]) => unknown>;

export const DAY_MS = 86_400_000;
const FIRST_YEAR = 1900;

/** Every other import ends the script, unless `refusal` has an answer for it. */
export function allowOnly(
  language: string,
  allowed: Imports,
  refusal?: (name: string) => Imports[string] | undefined,
): WebAssembly.Imports {
  const trap = (name: string) => (): never => {
    throw new WebAssembly.RuntimeError(`${language} called ${name}, which the sandbox does not have`);
  };
  const functions = new Proxy(allowed, { get: (_, name: string) => allowed[name] ?? refusal?.(name) ?? trap(name) });
  return { env: functions, wasi_snapshot_preview1: functions };
}

/** The C library's calendar. Local time is UTC, so that runs repeat. */
export function calendarImports(views: MemoryViews): Imports {
  const write = (date: Date, tm: number): void => {
    const time = [date.getUTCSeconds(), date.getUTCMinutes(), date.getUTCHours()];
    const day = [date.getUTCDate(), date.getUTCMonth(), date.getUTCFullYear() - FIRST_YEAR];
    views.i32.set([...time, ...day, date.getUTCDay(), dayOfYear(date), 0, 0], tm >> 2);
  };
  const split = (seconds: bigint, tm: number): void => write(new Date(Number(seconds) * 1000), tm);
  const join = (tm: number): bigint => {
    const date = readDate(views, tm);
    if (Number.isNaN(date.getTime())) return -1n;
    write(date, tm);
    return BigInt(date.getTime() / 1000);
  };
  return { _gmtime_js: split, _localtime_js: split, _mktime_js: join, _timegm_js: join };
}

/** `tm` is the address of a `struct tm`. */
export function readDate({ i32 }: MemoryViews, tm: number): Date {
  const [second = 0, minute = 0, hour = 0, day = 0, month = 0, year = 0] = i32.subarray(tm >> 2);
  const date = new Date(0);
  date.setUTCFullYear(year + FIRST_YEAR, month, day);
  date.setUTCHours(hour, minute, second);
  return date;
}

/** From zero. */
export function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY_MS);
}
