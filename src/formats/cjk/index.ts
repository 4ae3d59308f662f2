// The built-in font's glyphs for Japanese and Chinese, which tools/east-asian-glyphs.js packs.

import { unpackGlyphs } from "../../engine/text/built-in/packed-glyphs.js";
import packed from "./cjk.glyphs";

export const letterOf = unpackGlyphs(packed);
