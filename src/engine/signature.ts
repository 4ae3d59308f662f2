// How a file's format is known by its content.

/** Each character of `signature` stands for one byte. */
export function hasSignature(file: Uint8Array, signature: string, at = 0): boolean {
  for (let i = 0; i < signature.length; i++) if (file[at + i] !== signature.charCodeAt(i)) return false;
  return true;
}
