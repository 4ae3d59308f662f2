// For bitmap fonts that do not number their glyphs by Unicode.

const DOUBLE_BYTE = ["euc-jp", "euc-kr", "gbk"];
/** The codes that the decoders of Node and of browsers disagree on. They are left out, so that all draw alike. */
const DISPUTED: Readonly<Record<string, RegExp>> = {
  "euc-kr": /^a2e[67]$/,
  gbk: /^(?:a2e3|a6d[9a-f]|a6e[cd]|a6f3|a8b[cf])$/,
  "koi8-u": /^[ab]e$/,
  "windows-1253": /^aa$/,
};

/** `encoding` is a name that `TextDecoder` knows, or "" for Unicode. A code that stands for nothing gives -1. */
export function unicodeFrom(encoding: string): (code: number) => number {
  if (encoding === "") return (code) => code;
  const decoder = new TextDecoder(encoding);
  return (code) => {
    if (code < 0x80) return code;
    // A font numbers a row and a cell from 0x21, and the encoding from 0xa1.
    const [stored, isPair] = DOUBLE_BYTE.includes(encoding) ? [code | 0x8080, true] : [code, false];
    const character = decoder.decode(isPair ? Uint8Array.of(stored >> 8, stored) : Uint8Array.of(stored));
    const isKnown = /^[^\ufffd\ue000-\uf8ff]$/.test(character) && code < (isPair ? 0x10000 : 0x100);
    return isKnown && !DISPUTED[encoding]?.test(stored.toString(16)) ? character.charCodeAt(0) : -1;
  };
}
