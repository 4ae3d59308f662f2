// The host of a URL: a domain, an address, or under a scheme that is not special any text. `null` is a failure.
import { percentDecode, percentEncode } from "./percent.js";

const NOT_IN_HOST = /[\0\t\n\r #/:<>?@[\\\]^|]/;
const NOT_IN_DOMAIN = /[\0- #/:<>?@[\\\]^|%\x7f]/;
/** Punycode takes quadratic time, and DNS allows a quarter of this. */
const LONGEST_INTERNATIONAL = 1024;

export function parseHost(text: string, isSpecial: boolean): string | null {
  if (text.startsWith("[")) return text.endsWith("]") ? parseIpv6(text.slice(1, -1)) : null;
  if (!isSpecial) return NOT_IN_HOST.test(text) ? null : percentEncode(text, "opaque");
  const domain = toAscii(percentDecode(text));
  if (!domain || NOT_IN_DOMAIN.test(domain)) return null;
  const labels = domain.split(".");
  if (labels.length > 1 && labels.at(-1) === "") labels.pop();
  return /^(\d+|0x[\da-f]*)$/.test(labels.at(-1) as string) ? parseIpv4(labels) : domain;
}

/** An international name needs Unicode's tables, so this alone is asked of the platform's own parser. */
function toAscii(domain: string): string | null {
  if (!/[\x80-\uffff]/.test(domain)) return domain.toLowerCase();
  if (domain.length > LONGEST_INTERNATIONAL || NOT_IN_DOMAIN.test(domain.normalize())) return null;
  // The last label keeps it from being read as an address. Chromium escapes some characters that others leave.
  const url = `http://${domain}.a`;
  return URL.canParse(url) ? percentDecode(new URL(url).hostname.slice(0, -2)) : null;
}

function parseIpv4(labels: readonly string[]): string | null {
  if (labels.length > 4) return null;
  let address = 0;
  for (const [index, label] of labels.entries()) {
    if (!/^(0x[\da-f]*|0[0-7]*|[1-9]\d*)$/.test(label)) return null;
    const number = label === "0x" ? 0 : Number(label.replace(/^0(?=\d)/, "0o"));
    const isLast = index === labels.length - 1;
    if (number >= (isLast ? 256 ** (4 - index) : 256)) return null;
    address += isLast ? number : number * 256 ** (3 - index);
  }
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 255).join(".");
}

function parseIpv6(text: string): string | null {
  const tail = text.slice(text.lastIndexOf(":") + 1);
  let hexadecimal = text;
  if (/^((0|[1-9]\d{0,2})\.){3}(0|[1-9]\d{0,2})$/.test(tail)) {
    const digits = tail.split(".").map((byte) => Number(byte).toString(16).padStart(2, "0"));
    if (digits.some(({ length }) => length > 2)) return null;
    hexadecimal = `${text.slice(0, -tail.length)}${digits[0]}${digits[1]}:${digits[2]}${digits[3]}`;
  }
  const [before = [], after, ...others] = hexadecimal.split("::", 3).map((half) => (half ? half.split(":", 9) : []));
  const missing = 8 - before.length - (after?.length ?? 0);
  if (others.length > 0 || (after ? missing < 1 : missing !== 0)) return null;
  const pieces = [...before, ...Array<string>(missing).fill("0"), ...(after ?? [])];
  if (!pieces.every((piece) => /^[\da-f]{1,4}$/i.test(piece))) return null;

  const full = `:${pieces.map((piece) => Number.parseInt(piece, 16).toString(16)).join(":")}:`;
  const [zeros] = (full.match(/(:0){2,}:/g) ?? []).sort((a, b) => b.length - a.length);
  return `[${(zeros ? full.replace(zeros, "::") : full).replace(/^:(?!:)|(?<!:):$/g, "")}]`;
}
