// Reads TrueType and OpenType fonts, their collections, and WOFF.
import { hasSignature } from "../../engine/signature.js";
import { checkFace, damagedFont, type Extras, faceCount, unpackWoff } from "./container.js";
import { HarfBuzz } from "./harfbuzz.js";
import { OutlineFont } from "./outline-font.js";

export type { OutlineFont };

const REGULAR_WEIGHT = 400;
const MAX_FACES = 256;

export class OutlineFile {
  private readonly hb: HarfBuzz;
  private readonly faces: { readonly face: number; readonly extras: Extras }[];
  private readonly fonts = new Map<string, OutlineFont>();

  constructor(bytes: Uint8Array) {
    const file = hasSignature(bytes, "wOFF") ? unpackWoff(bytes) : bytes;
    const count = faceCount(file);
    if (count < 1 || count > MAX_FACES) throw damagedFont(`it claims to hold ${count} faces`);
    const checked = Array.from({ length: count }, (_, index) => checkFace(file, index));
    this.hb = new HarfBuzz(file);
    this.faces = checked.map((extras, index) => ({ extras, face: this.hb.call("face_create", this.hb.blob, index) }));
    this.font(0);
  }

  get byteLength(): number {
    return this.hb.byteLength;
  }

  /** Only a variable font heeds `weight`. */
  font(index: number, weight = REGULAR_WEIGHT): OutlineFont {
    const key = `${index} ${weight}`;
    const font = this.fonts.get(key) ?? this.open(index, weight);
    this.fonts.set(key, font);
    return font;
  }

  private open(index: number, weight: number): OutlineFont {
    const { hb, faces } = this;
    const chosen = faces[index];
    if (!chosen) throw new RangeError(`it has no face ${index}: the first is 0, and the last ${faces.length - 1}`);
    const codes = hb.call("set_create");
    hb.call("face_collect_unicodes", chosen.face, codes);
    const isEmpty = hb.call("set_get_population", codes) === 0;
    hb.call("set_destroy", codes);
    if (isEmpty) throw damagedFont("it has no characters");
    return new OutlineFont(hb, chosen.face, weight, chosen.extras);
  }
}
