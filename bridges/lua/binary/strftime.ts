// The C library's `strftime`, for os.date, in the C locale and in UTC.
import { DAY_MS, dayOfYear } from "../../../src/host/runtime/imports.js";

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

export function strftime(pattern: string, date: Date): string {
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
    return shorthand ? strftime(shorthand, date) : String(conversions[letter] ?? "");
  });
}
