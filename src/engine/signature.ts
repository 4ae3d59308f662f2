// How a file's format is known by its content.

/** Each character of `signature` stands for one byte. */
export function hasSignature(file: Uint8Array, signature: string, at = 0): boolean {
  for (let i = 0; i < signature.length; i++) if (file[at + i] !== signature.charCodeAt(i)) return false;
  return true;
}

/** Formats that are not read, each with what an error says of it. */
export type OtherFormats = readonly (readonly [words: string, signature: string, at?: number])[];

export function wordsFor(file: Uint8Array, formats: OtherFormats): string | undefined {
  return formats.find(([, signature, at]) => hasSignature(file, signature, at))?.[0];
}
