// Tells the kinds of font file by their content.
import { hasSignature } from "../signature.js";

/** Enough for any comments that come before a BMFont's first records. */
const HEAD_BYTES = 4096;

/** UTF-8, or UTF-16 if it begins with that one's byte order mark. */
export function textOf(file: Uint8Array): string {
  const encoding = hasSignature(file, "\xff\xfe") ? "utf-16le" : hasSignature(file, "\xfe\xff") ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(file);
}

export function isWoff2(file: Uint8Array): boolean {
  return hasSignature(file, "wOF2");
}

export function isOutlineFont(file: Uint8Array): boolean {
  // After the version comes the number of tables, whose first byte tells these from text.
  const isSingle = ["\0\x01\0\0", "OTTO", "true"].some((version) => hasSignature(file, `${version}\0`));
  return isSingle || hasSignature(file, "ttcf") || hasSignature(file, "wOFF") || isWoff2(file);
}

export function isBdf(file: Uint8Array): boolean {
  return /^(?:\s*COMMENT[^\n]*\n)*\s*STARTFONT\s/.test(new TextDecoder().decode(file.subarray(0, HEAD_BYTES)));
}

export function isBmfont(file: Uint8Array): boolean {
  if (hasSignature(file, "BMF") && (file[3] ?? 0xff) < 9) return true;
  const head = textOf(file.subarray(0, HEAD_BYTES)).trimStart();
  if (head.startsWith("<")) return /<font[\s>]/.test(head) && /<(?:info|common)\s/.test(head);
  if (head.startsWith("{")) return /"[-_@]*xadvance"\s*:/.test(textOf(file));
  return /^(?:info|common)\s+\w+=/.test(head);
}

export function isFont(file: Uint8Array): boolean {
  return isOutlineFont(file) || isBdf(file) || isBmfont(file);
}
