// Writes the sample game's pictures and sounds: npm run build && node tools/sample-assets/make.js
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeWav } from "../../dist/src/engine/audio/encode-wav.js";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { scenery } from "./scenery.js";
import { RATE, sounds } from "./sounds.js";
import { sprites } from "./sprites.js";

function write(folder, ending, assets, encode) {
  const path = join(import.meta.dirname, "../../sample-game", folder);
  mkdirSync(path, { recursive: true });
  for (const [name, asset] of Object.entries(assets)) writeFileSync(join(path, name + ending), encode(asset));
}

write("art", ".png", { ...scenery, ...sprites }, encodePng);
write("sounds", ".wav", sounds, (samples) => encodeWav([samples], 1, RATE));
