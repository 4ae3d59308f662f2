// The file formats whose readers are loaded, and shipped in a site, only when a game uses them.
// Each is a folder of src/formats/, which tools/build-formats.js makes into one script.
import { soundFormat } from "./audio/sound-format.js";
import { hasSignature } from "./signature.js";
import { holdsTextOf } from "./text/built-in/east-asian.js";
import { isBdf, isBmfont, isFont, isOutlineFont, isWoff2 } from "./text/recognise.js";
import { editorOf, hasZstdLayers } from "./tilemaps/recognise.js";

interface Format<Exports> {
  /** Whether a game with this file may need it. */
  readonly recognises: (file: Uint8Array) => boolean;
  /** Only for its type. */
  readonly exports?: Exports;
}

const format = <Exports>(recognises: Format<Exports>["recognises"]): Format<Exports> => ({ recognises });

export const FORMATS = {
  flac: format<typeof import("../formats/flac/index.js")>((file) => soundFormat(file) === "flac"),
  bdf: format<typeof import("../formats/bdf/index.js")>(isBdf),
  bidi: format<typeof import("../formats/bidi/index.js")>(isFont),
  bmfont: format<typeof import("../formats/bmfont/index.js")>(isBmfont),
  cjk: format<typeof import("../formats/cjk/index.js")>((file) => holdsTextOf("cjk", file)),
  hangul: format<typeof import("../formats/hangul/index.js")>((file) => holdsTextOf("hangul", file)),
  opentype: format<typeof import("../formats/opentype/index.js")>(isOutlineFont),
  woff2: format<typeof import("../formats/woff2/index.js")>(isWoff2),
  gif: format<typeof import("../formats/gif/index.js")>((file) => hasSignature(file, "GIF8")),
  jpeg: format<typeof import("../formats/jpeg/index.js")>((file) => hasSignature(file, "\xff\xd8\xff")),
  ldtk: format<typeof import("../formats/ldtk/index.js")>((file) => editorOf(file) === "ldtk"),
  mp3: format<typeof import("../formats/mp3/index.js")>((file) => soundFormat(file) === "mp3"),
  tiled: format<typeof import("../formats/tiled/index.js")>((file) => editorOf(file) === "tiled"),
  vorbis: format<typeof import("../formats/vorbis/index.js")>((file) => soundFormat(file) === "vorbis"),
  zstd: format<typeof import("../formats/zstd/index.js")>(hasZstdLayers),
};

export type FormatName = keyof typeof FORMATS;
type ExportsOf<Name extends FormatName> = NonNullable<(typeof FORMATS)[Name]["exports"]>;

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

/** Its name as a file of the runtimes. */
export function formatFile(name: FormatName): string {
  return `trestle-engine/dist/formats/${name}.txt`;
}

/** Shared by all hosts, so a format keeps nothing of one file for the next. */
const loaded = new Map<FormatName, unknown>();

export class Formats {
  /** `read` gives a file of the runtimes, and `waive` keeps some work off the calling script's clock. */
  constructor(
    private readonly read: (specifier: string) => string,
    private readonly waive: <T>(work: () => T) => T,
  ) {}

  load<Name extends FormatName>(name: Name): ExportsOf<Name> {
    if (!loaded.has(name)) {
      const run = (): unknown => new Function(`${this.read(formatFile(name))}\nreturn format;`)();
      loaded.set(name, this.waive(run));
    }
    return loaded.get(name) as ExportsOf<Name>;
  }
}
