// A format cannot await. woff-lib's decoder awaits only Brotli, so this makes it take that as a plain function.
// Its own Brotli is left out, since a damaged file can send that into an endless loop.
import { readFileSync } from "node:fs";

const SIZE = "header.tables.reduce((sum, table) => sum + table.origLength, 0)";
const EDITS = [
  [/^import .* from "brotli-lib\/decode";$/m, ""],
  [/^nativeBrotli = .*\nbrowserBrotli = .*$/m, ""],
  [/async function woff2Decode\(data\)/, "function woff2Decode(data, inflate)"],
  [/await decompress\((.*)\);/, `inflate($1, header.uncompressedSize, ${SIZE});`],
];

export const woff2AtOnce = {
  name: "woff2-at-once",
  setup(bundler) {
    bundler.onLoad({ filter: /woff-lib[\\/]dist[\\/]woff2-decode\.js$/ }, ({ path }) => ({
      contents: EDITS.reduce(
        (source, [pattern, replacement]) => {
          if (!pattern.test(source))
            throw new Error(`${path} no longer has ${pattern}. Revise tools/woff2-at-once.js.`);
          return source.replace(pattern, replacement);
        },
        readFileSync(path, "utf8"),
      ),
    }));
  },
};
