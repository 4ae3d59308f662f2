// The file that `files.save` writes: JSON, with a one-key map such as {"$bytes": "00ff"} for what JSON cannot say.
// A key of the script's own that starts with "$" gets a second one.
import { type Data, setKey } from "../../host/data.js";
import { HOST_LIMITS } from "../../host/limits.js";

const FORMAT = "trestle-save";
const VERSION = 1;
const HEX_DIGITS = new TextEncoder().encode("0123456789abcdef");

export function encodeSave(value: Data): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify({ format: FORMAT, version: VERSION, value: toJson(value) })}\n`);
}

export function decodeSave(bytes: Uint8Array, name: string): Data {
  let version: unknown;
  try {
    const file = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
    version = file.format === FORMAT ? file.version : undefined;
    if (version === VERSION) return fromJson(file.value, 0);
  } catch {
    // It is reported below, like any other file that is not a save.
  }
  if (typeof version === "number" && version > VERSION) {
    throw new Error(`the save "${name}" has version ${version}, and this Trestle reads ${VERSION}. Update Trestle.`);
  }
  throw new Error(`the save "${name}" is damaged, or was not written by files.save. Save over it, or delete it.`);
}

function toJson(value: Data): unknown {
  if (typeof value === "bigint") return { $integer: String(value) };
  if (Object.is(value, -0)) return { $number: "-0" };
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
  if (value instanceof Uint8Array) return { $bytes: toHex(value) };
  if (Array.isArray(value)) return value.map(toJson);
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key.replace(/^\$/, "$$$$"), toJson(item)]));
}

function fromJson(json: unknown, depth: number): Data {
  if (json === undefined || depth > HOST_LIMITS.dataDepth + 1) throw new SyntaxError("Not a value");
  if (Array.isArray(json)) return json.map((item) => fromJson(item, depth + 1));
  if (json === null || typeof json !== "object") return json as Data;
  const { $integer, $number, $bytes } = json as Record<string, string | undefined>;
  if ($integer !== undefined) return BigInt($integer);
  if ($number !== undefined) return Number($number);
  if ($bytes !== undefined) return fromHex($bytes);
  const map: Record<string, Data> = {};
  for (const [key, item] of Object.entries(json)) setKey(map, key.replace(/^\$\$/, "$$"), fromJson(item, depth + 1));
  return map;
}

function toHex(bytes: Uint8Array): string {
  const digits = new Uint8Array(2 * bytes.length);
  for (let i = 0; i < digits.length; i++) {
    digits[i] = HEX_DIGITS[((bytes[i >> 1] as number) >> (i % 2 ? 0 : 4)) & 15] as number;
  }
  return new TextDecoder().decode(digits);
}

function fromHex(text: string): Uint8Array {
  if (text.length % 2 !== 0 || /[^\da-f]/.test(text)) throw new SyntaxError("Not hexadecimal");
  const digit = (at: number): number => (text.charCodeAt(at) & 15) + (text.charCodeAt(at) >> 6) * 9;
  const bytes = new Uint8Array(text.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = digit(2 * i) * 16 + digit(2 * i + 1);
  return bytes;
}
