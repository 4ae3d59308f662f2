// Bytes to text, and base64. Only whole UTF-8 is left to the platform: Node's other decoders depend on how it was built.

const LABELS = {
  "utf-8": "utf-8 utf8 unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8",
  "utf-16le": "utf-16le utf-16 ucs-2 unicode unicodefeff csunicode iso-10646-ucs-2",
  "utf-16be": "utf-16be unicodefffe",
  "windows-1252": `windows-1252 cp1252 x-cp1252 latin1 l1 csisolatin1 ascii us-ascii ansi_x3.4-1968 cp819 ibm819
    iso-8859-1 iso8859-1 iso88591 iso_8859-1 iso_8859-1:1987 iso-ir-100`,
};
export type Encoding = keyof typeof LABELS;

/** From 0x80, where it is not Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const CHUNK = 4096;

export function encodingOf(label: string): Encoding | undefined {
  const name = /^[\t\n\f\r ]*([!-~]+)[\t\n\f\r ]*$/.exec(label)?.[1]?.toLowerCase() ?? "";
  return (Object.keys(LABELS) as Encoding[]).find((each) => LABELS[each].split(/\s+/).includes(name));
}

export interface Decoding {
  readonly encoding: Encoding;
  readonly isFatal: boolean;
  /** More bytes follow. */
  readonly streams: boolean;
  /** The start of a character that the last call was given, as one character for each byte. */
  readonly pending: string;
}

/** `text` is `null` if the decoding is fatal and the bytes are not valid. */
export function decode(given: Uint8Array, how: Decoding): { text: string | null; pending: string } {
  const { encoding, isFatal, streams, pending } = how;
  let bytes = given;
  if (pending !== "") {
    bytes = new Uint8Array(pending.length + given.length);
    bytes.set(Array.from(pending, (byte) => byte.charCodeAt(0)));
    bytes.set(given, pending.length);
  }
  if (encoding === "windows-1252") {
    const unit = (at: number): number => WINDOWS_1252.charCodeAt((bytes[at] as number) - 0x80) || (bytes[at] as number);
    return { text: textOf(bytes.length, unit), pending: "" };
  }
  const { whole, text, isValid } = encoding === "utf-8" ? readUtf8(bytes, isFatal) : readUtf16(bytes, encoding);
  const isCut = whole < bytes.length && !streams;
  if (isFatal && (isCut || !isValid)) return { text: null, pending: "" };
  return {
    text: isCut ? `${text}\ufffd` : text,
    pending: streams ? String.fromCharCode(...bytes.subarray(whole)) : "",
  };
}

/** The text of the first `whole` bytes. The rest could begin a character. */
interface Read {
  readonly whole: number;
  readonly text: string;
  readonly isValid: boolean;
}

const UTF_8 = [false, true].map((fatal) => new TextDecoder("utf-8", { fatal, ignoreBOM: true }));

function readUtf8(bytes: Uint8Array, isFatal: boolean): Read {
  let start = bytes.length - 1;
  while (start > bytes.length - 3 && (bytes[start] as number) >> 6 === 0b10) start--;
  const [lead = 0, second] = [bytes[start], bytes[start + 1]];
  const length = lead < 0xc2 || lead > 0xf4 ? 0 : Math.clz32(~lead << 24);
  // What lies outside is written too long, is a surrogate, or is past Unicode.
  const least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  const isBegun = start + length > bytes.length && (second === undefined || (second >= least && second <= most));
  const whole = isBegun ? start : bytes.length;
  try {
    return { whole, text: UTF_8[Number(isFatal)]?.decode(bytes.subarray(0, whole)) as string, isValid: true };
  } catch (error) {
    if (error instanceof TypeError) return { whole, text: "", isValid: false };
    throw error;
  }
}

function readUtf16(bytes: Uint8Array, encoding: Encoding): Read {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const unit = (at: number): number => view.getUint16(2 * at, encoding === "utf-16le");
  let count = bytes.length >> 1;
  if (count > 0 && (unit(count - 1) & 0xfc00) === 0xd800) count--;
  const text = textOf(count, unit);
  return { whole: 2 * count, text: text.toWellFormed(), isValid: text.isWellFormed() };
}

function textOf(length: number, unit: (at: number) => number): string {
  let text = "";
  for (let start = 0; start < length; start += CHUNK) {
    const units: number[] = [];
    for (let at = start; at < Math.min(start + CHUNK, length); at++) units.push(unit(at));
    text += String.fromCharCode(...units);
  }
  return text;
}

/** `null` for a character past Latin-1. */
export function toBase64(text: string): string | null {
  return /[\u0100-\uffff]/.test(text) ? null : btoa(text);
}

/** `null` if it is no base64. Some releases of Node take more than the standard does. */
export function fromBase64(text: string): string | null {
  const packed = text.replace(/[\t\n\f\r ]+/g, "");
  const digits = packed.length % 4 === 0 ? packed.replace(/==?$/, "") : packed;
  return digits.length % 4 === 1 || /[^a-zA-Z\d+/]/.test(digits) ? null : atob(digits);
}
