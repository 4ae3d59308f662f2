// Writes the platformer's pictures: npm run build && node tools/platformer-assets/make.js
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { backdrops } from "./backdrops.js";
import { sprites } from "./sprites.js";
import { tiles } from "./tiles.js";

for (const [name, picture] of Object.entries({ ...backdrops, ...sprites, tiles })) {
  writeFileSync(join(import.meta.dirname, `../../examples/platformer/art/${name}.png`), encodePng(picture));
}
