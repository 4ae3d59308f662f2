// The implementations of the game interfaces in api-spec/, by interface.
import { createAnimations } from "./animations/animations.js";
import { createAudio } from "./audio/audio.js";
import { Mixer } from "./audio/mixer.js";
import { Voices } from "./audio/voices.js";
import { createBitmaps } from "./bitmaps/bitmaps.js";
import type { EngineContext } from "./context.js";
import { Canvases } from "./drawing/canvases.js";
import { createDrawing } from "./drawing/drawing.js";
import type { Surface } from "./drawing/surface.js";
import { createEvents } from "./events.js";
import { FileChanges } from "./files/changes.js";
import { createFiles } from "./files/files.js";
import { Saves } from "./files/saves.js";
import { Input } from "./input/input.js";
import { createJson } from "./json/json.js";
import { createPlugins } from "./plugins.js";
import { createRandom } from "./random.js";
import { createServices } from "./services.js";
import { BuiltInGlyphs } from "./text/built-in/built-in-face.js";
import { createFonts } from "./text/fonts.js";
import { createText } from "./text/text.js";
import { createTilemaps } from "./tilemaps/tilemaps.js";
import { createTimers } from "./timers.js";
import { amendSpawn } from "./world/amend-spawn.js";
import { createWorld } from "./world/world.js";

export type Features = ReturnType<typeof createFeatures>;

export function createFeatures(context: EngineContext) {
  const bitmaps = createBitmaps(context);
  const canvases = new Canvases(context, bitmaps.screen);
  const animations = createAnimations(context, canvases, bitmaps.load);
  const glyphs = new BuiltInGlyphs(context.formats);
  const input = new Input(context);
  const mixer = new Mixer(context);
  const voices = new Voices(context.core, mixer, context.pause);
  const fileChanges = new FileChanges(context.core);
  const saves = new Saves(context.core, context.saves);
  return {
    /** Made when it is first asked for. */
    get screen(): Surface {
      return bitmaps.screen().area.surface;
    },
    canvases,
    input,
    mixer,
    saves,
    fileChanges,
    /** By the names of the functions, as `Core.amends`. */
    amends: new Map([
      ["world.spawn", amendSpawn],
      ["animations.grid", animations.amendGrid],
    ]),
    apis: {
      timers: createTimers(context),
      events: createEvents(context),
      services: createServices(context),
      drawing: createDrawing(context, canvases, createText(context, canvases, glyphs)),
      bitmaps: bitmaps.api,
      animations: animations.api,
      tilemaps: createTilemaps(context, bitmaps, canvases),
      fonts: createFonts(context, bitmaps.load, glyphs),
      input: input.api,
      audio: createAudio(context, mixer, voices),
      world: createWorld(context),
      random: createRandom(context),
      files: createFiles(context, saves, fileChanges),
      json: createJson(context),
      plugins: createPlugins(context, mixer, () => bitmaps.screen().area.surface),
    },
  };
}
