// The C library's calendar, for os.time and os.date. Local time is UTC, so that runs repeat.
import type { Runtime } from "./runtime.js";

/** The fields of a `struct tm`, in words. */
const [SECOND, MINUTE, HOUR, DAY, MONTH, YEAR, WEEKDAY, YEAR_DAY] = [0, 1, 2, 3, 4, 5, 6, 7] as const;
const FIRST_YEAR = 1900;
const DAY_MS = 86_400_000;
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");

const SHORTHANDS: Record<string, string> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  h: "%b",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

export function calendarImports(runtime: Runtime): WebAssembly.ModuleImports {
  const fieldsAt = (tm: number): Int32Array => runtime.i32.subarray(tm >> 2, (tm >> 2) + 9);

  function read(tm: number): Date {
    const field = (index: number): number => fieldsAt(tm)[index] as number;
    const date = new Date(0);
    date.setUTCFullYear(field(YEAR) + FIRST_YEAR, field(MONTH), field(DAY));
    date.setUTCHours(field(HOUR), field(MINUTE), field(SECOND));
    return date;
  }

  function write(date: Date, tm: number): void {
    const fields = fieldsAt(tm).fill(0);
    fields[SECOND] = date.getUTCSeconds();
    fields[MINUTE] = date.getUTCMinutes();
    fields[HOUR] = date.getUTCHours();
    fields[DAY] = date.getUTCDate();
    fields[MONTH] = date.getUTCMonth();
    fields[YEAR] = date.getUTCFullYear() - FIRST_YEAR;
    fields[WEEKDAY] = date.getUTCDay();
    fields[YEAR_DAY] = dayOfYear(date);
  }

  const split = (seconds: bigint, tm: number): void => write(new Date(Number(seconds) * 1000), tm);
  return {
    _tzset_js: () => undefined,
    _gmtime_js: split,
    _localtime_js: split,
    _mktime_js(tm: number) {
      const date = read(tm);
      if (Number.isNaN(date.getTime())) return -1n;
      write(date, tm);
      return BigInt(date.getTime() / 1000);
    },
    strftime(out: number, _room: number, pattern: number, tm: number) {
      // Lua passes one conversion at a time, with ample room.
      const text = format(runtime.cString(pattern), read(tm));
      runtime.u8.set(new TextEncoder().encode(text), out);
      return text.length;
    },
  };
}

function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY_MS);
}

function format(pattern: string, date: Date): string {
  const pad = (number: number, width = 2, filler = "0"): string => String(Math.floor(number)).padStart(width, filler);
  const [year, weekday, hour] = [date.getUTCFullYear(), date.getUTCDay(), date.getUTCHours()];
  const sinceMonday = (weekday + 6) % 7;
  const thursday = new Date(date.getTime() + (3 - sinceMonday) * DAY_MS); // it decides the ISO week
  const conversions: Record<string, string | number | undefined> = {
    a: WEEKDAYS[weekday]?.slice(0, 3),
    A: WEEKDAYS[weekday],
    b: MONTHS[date.getUTCMonth()]?.slice(0, 3),
    B: MONTHS[date.getUTCMonth()],
    C: pad(year / 100),
    d: pad(date.getUTCDate()),
    e: pad(date.getUTCDate(), 2, " "),
    g: pad(thursday.getUTCFullYear() % 100),
    G: thursday.getUTCFullYear(),
    H: pad(hour),
    I: pad(hour % 12 || 12),
    j: pad(dayOfYear(date) + 1, 3),
    m: pad(date.getUTCMonth() + 1),
    M: pad(date.getUTCMinutes()),
    n: "\n",
    p: hour < 12 ? "AM" : "PM",
    S: pad(date.getUTCSeconds()),
    t: "\t",
    u: sinceMonday + 1,
    U: pad((dayOfYear(date) + 7 - weekday) / 7),
    V: pad(dayOfYear(thursday) / 7 + 1),
    w: weekday,
    W: pad((dayOfYear(date) + 7 - sinceMonday) / 7),
    y: pad(year % 100),
    Y: year,
    z: "+0000",
    Z: "UTC",
    "%": "%",
  };
  return pattern.replace(/%[EO]?(.)/g, (_, letter: string) => {
    const shorthand = SHORTHANDS[letter];
    return shorthand ? format(shorthand, date) : String(conversions[letter] ?? "");
  });
}
