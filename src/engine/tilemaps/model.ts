// A map as the readers of Tiled and LDtk give it: plain data that never changes.
import type { Data } from "../../host/data.js";
import type { Area, Surface } from "../drawing/surface.js";
import type { Rect, TilemapLayerKind, TilemapLevel, TilemapObject, TilemapOrientation } from "../generated/api.js";

/** A cell is one word, as in Tiled: a tile's id under these bits. In a hexagonal map, `DIAGONAL` turns by 60°. */
export const [FLIP_X, FLIP_Y, DIAGONAL, TURN_120] = [1 << 31, 1 << 30, 1 << 29, 1 << 28];
export const ID_BITS = TURN_120 - 1;

/** What a layer, a tileset and a further file each count for in `MapFiles.countItems`. */
export const ITEMS_PER_PART = 64;

export type Properties = Record<string, Data>;

/** What a reader may ask of the engine. `from` is the file that has the name. */
export interface MapFiles {
  resolve(name: string, from: string): string;
  text(path: string, from: string): string;
  json(text: string, path: string): unknown;
  /** Pixels of the colour `transparent` are taken out. */
  image(name: string | Uint8Array, from: string, transparent?: number): Surface;
  unpackZstd(packed: Uint8Array, length: number): Uint8Array;
  /** Each comes before the memory is taken, and throws at the limit. */
  countCells(count: number): void;
  countItems(count: number): void;
}

export interface TileData {
  readonly types: readonly string[];
  readonly properties: Properties;
  /** If it is not cut from the tileset's sheet. */
  readonly area?: Area | undefined;
  /** For a value of an IntGrid. */
  readonly color?: number;
  readonly frames?: readonly { readonly index: number; readonly milliseconds: number }[];
  /** Around its collision shapes, from the top left corner of its picture. */
  readonly boxes?: readonly Rect[];
}

export interface Sheet {
  readonly surface: Surface;
  readonly tileWidth: number;
  readonly tileHeight: number;
  readonly margin: number;
  readonly spacing: number;
  readonly columns: number;
  readonly count: number;
}

export interface TilesetData {
  readonly name: string;
  readonly firstId: number;
  readonly sheet?: Sheet | undefined;
  /** By index: those that have more to them than a place in the sheet. */
  readonly tiles: ReadonlyMap<number, TileData>;
  readonly offsetX?: number;
  readonly offsetY?: number;
  /** Its tiles are drawn at the size of a cell. */
  readonly fitsCell?: boolean;
  readonly keepsAspect?: boolean;
  /** Why it cannot be drawn. The file itself has no tile of it in a layer. */
  readonly problem?: string | undefined;
}

/** A rectangle of cells, row by row. */
export interface Patch extends Rect {
  readonly words: Uint32Array;
}

/** A tile that need not lie on the grid: a tile object of Tiled, or any tile of LDtk. */
export interface Stamp extends Rect {
  readonly word: number;
  /** Clockwise about its centre, in radians. */
  readonly angle: number;
  readonly alpha: number;
  /** It goes when this cell is changed. */
  readonly cell?: readonly [column: number, row: number];
}

export interface Backdrop extends Rect {
  readonly area: Area;
  readonly repeatsX: boolean;
  readonly repeatsY: boolean;
}

export interface GridData {
  readonly orientation: TilemapOrientation;
  readonly cellWidth: number;
  readonly cellHeight: number;
  /** The map's cells. In an infinite map, the rectangle around those that the file has. */
  readonly bounds: Rect;
  readonly isInfinite?: boolean;
  /** The order of drawing, in an orthogonal map. */
  readonly goesLeft?: boolean;
  readonly goesUp?: boolean;
  /** Where the top corner of the first cell is, in an isometric map. */
  readonly originX?: number;
  readonly staggersX?: boolean;
  readonly staggersEven?: boolean;
  readonly hexSide?: number;
}

/** How a layer lies and moves, with what its groups add. */
export interface Placement {
  readonly x: number;
  readonly y: number;
  /** How fast it follows the camera. */
  readonly parallaxX: number;
  readonly parallaxY: number;
  /** With this point in the middle of the view, it is where the file puts it. */
  readonly restX: number;
  readonly restY: number;
  /** Of its tiles, in a far layer of LDtk. */
  readonly scale?: number;
  /** A pixel that multiplies its own. */
  readonly tint: number;
  readonly blend?: "add" | "multiply" | undefined;
  /** Nothing shows outside this, which its `x` and `y` do not move. */
  readonly clip?: Rect;
}

export interface LayerData {
  /** The editor's own, which outlives a new name, or 0. */
  readonly id: number;
  readonly name: string;
  readonly kind: TilemapLayerKind;
  readonly type: string;
  readonly properties: Properties;
  readonly visible: boolean;
  readonly alpha: number;
  readonly placement: Placement;
  readonly grid: GridData;
  readonly patches?: readonly Patch[];
  /** From the back. A layer that has these draws a cell only if the game has changed it. */
  readonly stamps?: readonly Stamp[] | undefined;
  /** What the cells of an IntGrid hold, in place of the map's tiles. */
  readonly values?: TilesetData;
  readonly objects?: readonly TilemapObject[];
  readonly backdrop?: Backdrop | undefined;
  readonly layers?: readonly LayerData[];
}

export interface MapData {
  readonly level: Omit<TilemapLevel, "width" | "height">;
  /** The files that it was read from, apart from images. */
  readonly sources: readonly string[];
  readonly grid: GridData;
  readonly background: number | undefined;
  readonly type: string;
  readonly properties: Properties;
  /** By rising `firstId`. */
  readonly tilesets: readonly TilesetData[];
  readonly layers: readonly LayerData[];
}
