/** A folder of text files that the build embeds as one module, by path inside the folder. */
declare module "*.files.js" {
  const files: Readonly<Record<string, string>>;
  export default files;
  /** Of an embedded folder. It changes with any of its files, and costs a start nothing. */
  export const digest: string;
}

/** For src/formats/ alone, whose build takes a binary in as its bytes. */
declare module "*.wasm" {
  const binary: Uint8Array<ArrayBuffer>;
  export default binary;
}

/** Also for src/formats/ alone. There is no such file: tools/east-asian-glyphs.js makes its bytes. */
declare module "*.glyphs" {
  const packed: Uint8Array;
  export default packed;
}
