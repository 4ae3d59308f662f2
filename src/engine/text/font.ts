// The object behind a `Font` handle, and the file that it comes from.
import { messageOf } from "../../host/errors.js";
import type { Copy, Stateful } from "../../host/state/copy.js";
import type { EngineContext } from "../context.js";
import type { Font } from "../generated/api.js";
import { BuiltInFace, type BuiltInGlyphs } from "./built-in/built-in-face.js";
import type { DecodedFont, FaceOptions } from "./decode-font.js";
import type { Face } from "./face.js";
import { WORK_PER_CHARACTER } from "./layout.js";
import { checkLength } from "./text.js";
import { Typeface } from "./typeface.js";

export class FontFile implements Stateful {
  /** By their size and options. Each ends itself. */
  readonly fonts = new Map<string, { readonly font: LoadedFont; end(): void }>();

  constructor(public decoded: DecodedFont) {}

  save(copy: Copy): void {
    copy.fields<FontFile>(this);
  }
}

export interface FontRequest {
  readonly path: string;
  readonly file: FontFile;
  readonly size: number | undefined;
  readonly options: FaceOptions;
  /** In the order in which they are tried, with their own fallbacks among them. */
  readonly fallbacks: readonly LoadedFont[];
}

/** It has no state of its own: all that it holds is made again when a file's content is no longer the same. */
export class LoadedFont implements Font, Stateful {
  private own: { readonly of: DecodedFont; readonly face: Face } | undefined;
  private whole: { readonly faces: readonly Face[]; readonly typeface: Typeface } | undefined;
  /** It, and then its fallbacks. */
  readonly chain: readonly LoadedFont[];

  constructor(
    private readonly context: EngineContext,
    private readonly glyphs: BuiltInGlyphs,
    private readonly request: FontRequest,
  ) {
    this.chain = [this, ...request.fallbacks];
    this.face();
  }

  get size(): number {
    return this.face().size;
  }

  get lineHeight(): number {
    return this.face().lineHeight;
  }

  get capHeight(): number {
    return this.face().capHeight;
  }

  has(text: string): boolean {
    checkLength(text);
    this.context.effort.spend(text.length * WORK_PER_CHARACTER);
    const typeface = this.typeface();
    return [...text.normalize("NFC").replace(/\r?\n|\t/g, "")].every((each) =>
      typeface.has(each.codePointAt(0) as number),
    );
  }

  typeface(): Typeface {
    const { whole, chain } = this;
    if (whole && chain.every((font, index) => font.face() === whole.faces[index])) return whole.typeface;
    const faces = chain.map((font) => font.face());
    const builtIn = new BuiltInFace(this.glyphs, Math.min(this.capHeight, this.size));
    this.whole = { faces, typeface: new Typeface(faces, builtIn, this.context.formats) };
    return this.whole.typeface;
  }

  save(): void {}

  private face(): Face {
    const { path, file, size, options } = this.request;
    try {
      if (this.own?.of !== file.decoded) this.own = { of: file.decoded, face: file.decoded.faceAt(size, options) };
      return this.own.face;
    } catch (cause) {
      throw new Error(`Cannot load "${path}": ${messageOf(cause)}`, { cause });
    }
  }
}
