// The built-in font's glyphs for Korean, which tools/east-asian-glyphs.js packs.

import { unpackGlyphs } from "../../engine/text/built-in/packed-glyphs.js";
import packed from "./hangul.glyphs";

export const letterOf = unpackGlyphs(packed);
