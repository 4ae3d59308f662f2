// What `trestle build` tells a site's worker, and how it packs the game's files.

const PACK_FORMAT = 1;
const NEWLINE = 10;
/** In the pack, as JSON, for `Platform.translated`. No file of a game has such a path. */
export const TRANSLATED = "/translated";

/** It is gzipped, because plain file hosts do not compress binaries. */
export interface Download {
  /** Relative to the page. */
  readonly url: string;
  readonly bytes: number;
}

export interface SiteContents {
  readonly title: string;
  /** The script that is the whole game, if it is not a folder. */
  readonly script?: string | undefined;
  readonly game: Download;
  /** The address, from the page, of the module that holds the game's `apis`. */
  readonly apis?: string | undefined;
  /** By the name that a bridge asks for. */
  readonly runtimeFiles: Readonly<Record<string, Download>>;
  /** The address of each format's reader, by its name among the runtimes' files. They are plain, so as to be replaceable. */
  readonly formats: Readonly<Record<string, string>>;
}

/** The page's first message to its worker. */
export interface LoadMessage {
  readonly site: SiteContents;
  readonly page: string;
}

/**
 * A line of JSON that lists the files, then their bytes. Being one file, it is safe from hosts that refuse or run
 * ".py" files, or hide names like "__init__.py".
 */
export function packFiles(files: ReadonlyMap<string, Uint8Array>): Uint8Array[] {
  const sizes = [...files].map(([path, { length }]) => [path, length]);
  return [new TextEncoder().encode(`${JSON.stringify({ format: PACK_FORMAT, sizes })}\n`), ...files.values()];
}

export function unpackFiles(pack: Uint8Array): Record<string, Uint8Array> {
  let end = pack.indexOf(NEWLINE) + 1;
  const { format, sizes } = JSON.parse(new TextDecoder().decode(pack.subarray(0, end)));
  if (format !== PACK_FORMAT) throw new Error("The site's files come from different builds. Copy it again, whole.");
  return Object.fromEntries(
    (sizes as [string, number][]).map(([path, size]) => {
      end += size;
      return [path, pack.subarray(end - size, end)];
    }),
  );
}
