// Where the TypeScript compiler is in a browser. It is a file of its own so that the Vite plugin can leave it out.

export function compilerUrl(): URL {
  return new URL("../../typescript.txt", import.meta.url);
}
