// The one place where a saved file becomes text: scripts, specs, manifests and the rest.

export class EncodingError extends Error {
  override name = "EncodingError";
  constructor(
    readonly file: string,
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Every line ending becomes \n. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = detectEncoding(bytes);
  const decode = (fatal: boolean): string =>
    encoding.startsWith("utf-32")
      ? decodeUtf32(bytes, encoding.endsWith("le"), fatal)
      : new TextDecoder(encoding, { fatal }).decode(bytes);
  try {
    return cleanText(decode(true));
  } catch {
    const line = cleanText(decode(false).split("\ufffd")[0] ?? "").split("\n").length;
    throw new EncodingError(
      file,
      line,
      `Line ${line} of ${file} is not valid ${encoding.toUpperCase()}. It may use a legacy code page such as ` +
        "Windows-1252: save the file as UTF-8.",
    );
  }
}

/** Drops byte-order marks at the start, and makes every line ending \n. */
export function cleanText(text: string): string {
  return text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
}

/** By the byte-order mark; without one, by the zero bytes of a first character that is ASCII. */
function detectEncoding([a, b, c, d]: Uint8Array): string {
  if (a === 0 && b === 0 && (c === 0xfe || (c === 0 && d))) return "utf-32be";
  if (c === 0 && d === 0 && ((a === 0xff && b === 0xfe) || (a && b === 0))) return "utf-32le";
  if ((a === 0xff && b === 0xfe) || (a && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b)) return "utf-16be";
  return "utf-8";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean, fatal: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) {
    const point = at + 4 <= bytes.length ? view.getUint32(at, littleEndian) : Number.POSITIVE_INFINITY;
    text += String.fromCodePoint(point > 0x10ffff && !fatal ? 0xfffd : point);
  }
  return text;
}
