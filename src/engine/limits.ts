// What scripts can make the game interfaces hold or do. docs/sandbox.md has the table.
import { MEGABYTE } from "../host/limits.js";

export const ENGINE_LIMITS = {
  entitiesPerScript: 250_000,
  /** The tags and data of the entities that it spawned. */
  entityBytesPerScript: 128 * MEGABYTE,
  tagsPerEntity: 64,
  /** Boxes compared in one frame on behalf of its `on_overlap` callbacks. */
  overlapTestsPerScript: 20_000_000,
  /** Boxes and tiles tested in one frame, to move the entities that it spawned. */
  movementTestsPerScript: 5_000_000,
  /** For one call of `is_solid` or `drop_through`. */
  cellsPerProbe: 1024 * 1024,
  contactsPerSide: 64,
  solidLayersPerScript: 1024,
  bitmapsPerScript: 50_000,
  bitmapBytesPerScript: 256 * MEGABYTE,
  bitmapSide: 16_384,
  bitmapPixels: 4096 * 4096,
  /** For each script, since a loaded bitmap is shared. */
  regionsPerBitmap: 16_384,
  pointsPerShape: 4096,
  spritesPerScript: 250_000,
  framesPerSheet: 65_536,
  /** The frames of all the animations of one loaded sheet. */
  stepsPerSheet: 500_000,
  /** One loaded sheet: its images, and its trimmed frames at their full size. */
  sheetBytes: 256 * MEGABYTE,
  gridBytesPerScript: 64 * MEGABYTE,
  textCharacters: 65_536,
  /** Each size of a file is one. */
  fontsPerScript: 4096,
  fontSize: 1024,
  fontFallbacks: 16,
  fontPages: 256,
  /** Without its pages. */
  bmfontBytes: 16 * MEGABYTE,
  glyphSide: 4096,
  voicesPerScript: 256,
  /** The pitches of its voices that stream, added up. A sound with twice the mixer's rate counts twice. */
  streamingSpeedPerScript: 2048,
  /** One WAV file, decoded: four bytes for each sample of each channel. */
  soundBytes: 256 * MEGABYTE,
  /** A compressed sound that would take more than this when decoded is streamed. */
  unstreamedSoundBytes: 4 * MEGABYTE,
  /** Of one compressed sound: its samples in each channel, and the frames or packets that hold them. */
  soundSamples: 1_000_000_000,
  soundFrames: 2_000_000,
  /** The images that it was the first to load. Sounds get as much again. */
  loadedBytesPerScript: 1024 * MEGABYTE,
  /** In all the layers and levels of one file. */
  tilemapCells: 32 * 1024 * 1024,
  /** Its objects, properties, points, and tiles of LDtk. */
  tilemapItems: 2_000_000,
  /** Columns and rows on each side of 0. */
  tilemapReach: 500_000,
  /** Groups in groups, and properties in properties. */
  tilemapDepth: 32,
  idsPerTileFilter: 16_384,
  changedTileBytesPerScript: 256 * MEGABYTE,
  fileBytes: 64 * MEGABYTE,
  /** For the game's own scripts together, and for each guest. */
  saves: 1000,
  savedBytes: 64 * MEGABYTE,
  /** What a script may still save when other scripts have used all that up, until there is twice as much. */
  reservedSaves: 16,
  reservedSavedBytes: MEGABYTE,
} as const;
