// The packages of wasm-audio-decoders hold their binaries as packed text, and only unpack them asynchronously.
// With this plugin of esbuild's, "PACKAGE/packed.wasm" is such a binary, and none of their JavaScript is bundled.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { inflateRawSync } from "node:zlib";
import { decode } from "simple-yenc";

export const packedWasm = {
  name: "packed-wasm",
  setup(build) {
    build.onResolve({ filter: /\/packed\.wasm$/ }, ({ path }) => ({
      path: resolve("node_modules", path, "../src/EmscriptenWasm.js"),
    }));
    build.onLoad({ filter: /EmscriptenWasm\.js$/ }, async ({ path }) => {
      const { default: Glue } = await import(pathToFileURL(path));
      new Glue(); // it defines `wasm`
      return { contents: inflateRawSync(decode(Glue.wasm)), loader: "binary" };
    });
  },
};
