/** A folder of text files that the build embeds as one module, by path inside the folder. */
declare module "*.files.js" {
  const files: Readonly<Record<string, string>>;
  export default files;
}
