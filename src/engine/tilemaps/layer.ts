// The object behind a `TilemapLayer` handle.
import type { Copy, Stateful } from "../../host/state/copy.js";
import type {
  Rect,
  Tile,
  TileFilter,
  TileFlips,
  TilemapCell,
  TilemapLayer,
  TilemapLayerKind,
  TilemapObject,
} from "../generated/api.js";
import { BLOCK_CELLS, holds } from "./cell-grid.js";
import type { LayerContent } from "./content.js";
import { chooserOf } from "./filter.js";
import { LayerCells, type Settings } from "./layer-cells.js";
import { DIAGONAL, FLIP_X, FLIP_Y, ID_BITS, type Properties } from "./model.js";
import { paintLayer } from "./paint.js";
import { describeTile } from "./palette.js";
import type { LoadedMap } from "./tilemap.js";

export class MapLayer implements TilemapLayer, Stateful {
  readonly cells: LayerCells;
  /** True once its file no longer has it, or its map has gone. */
  hasEnded = false;

  constructor(
    readonly map: LoadedMap,
    content: LayerContent,
  ) {
    this.cells = new LayerCells(content);
  }

  get name(): string {
    return this.read().content.name;
  }

  get kind(): TilemapLayerKind {
    return this.read().content.kind;
  }

  get type(): string {
    return this.read().content.type;
  }

  get properties(): Properties {
    return this.read().content.properties;
  }

  get visible(): boolean {
    const { settings, content } = this.read();
    return settings.visible ?? content.visible;
  }

  set visible(visible: boolean) {
    this.adjust({ visible });
  }

  get alpha(): number {
    const { settings, content } = this.read();
    return settings.alpha ?? content.alpha;
  }

  set alpha(alpha: number) {
    this.adjust({ alpha });
  }

  get cellWidth(): number {
    return this.read().content.grid.width;
  }

  get cellHeight(): number {
    return this.read().content.grid.height;
  }

  get columns(): number {
    return this.read().bounds.width;
  }

  get rows(): number {
    return this.read().bounds.height;
  }

  draw(x: number, y: number): void {
    const groups = groupsAround(this.cells.content, this.map.content.layers) ?? [];
    const alpha = groups.reduce((product, group) => product * this.map.layerFor(group).alpha, 1);
    this.paint(x, y, alpha);
  }

  /** `outerAlpha` is that of its groups. */
  paint(x: number, y: number, outerAlpha: number): void {
    const alpha = Math.min(this.alpha, 1) * Math.min(outerAlpha, 1);
    paintLayer(this.map.store, this.read(), this.map.content.palette, alpha, x, y);
    for (const layer of this.layers()) if (layer.visible) layer.paint(x, y, alpha);
  }

  get(column: number, row: number): number {
    return this.readCells().get(column, row) & ID_BITS;
  }

  set(column: number, row: number, id: number, flips: TileFlips | undefined): void {
    const { room, content } = this.readCells();
    if (!holds(room, column, row)) {
      const has = `columns ${room.x} to ${room.x + room.width - 1} and rows ${room.y} to ${room.y + room.height - 1}`;
      throw new RangeError(`column ${column}, row ${row} is outside the layer "${content.path}", which has ${has}`);
    }
    if (content.kind === "values" && id !== 0 && !content.palette.find(id)) {
      throw new RangeError(`the layer "${content.path}" has no value ${id}`);
    }
    if (id !== 0) content.palette.get(id);
    const bits = (flips?.flipX ? FLIP_X : 0) | (flips?.flipY ? FLIP_Y : 0) | (flips?.flipDiagonal ? DIAGONAL : 0);
    const word = id === 0 ? 0 : (id | bits) >>> 0;
    this.map.willChange(this, this.cells.growsFor(column, row) ? 1 : 0);
    this.cells.set(column, row, word);
    this.map.consult()?.cellsOf(this).set(column, row, word);
  }

  tile(column: number, row: number): Tile | undefined {
    const tile = this.cells.content.palette.find(this.get(column, row));
    return tile && describeTile(tile);
  }

  flips(column: number, row: number): TileFlips {
    const word = this.readCells().get(column, row);
    return { flipX: (word & FLIP_X) !== 0, flipY: (word & FLIP_Y) !== 0, flipDiagonal: (word & DIAGONAL) !== 0 };
  }

  find(filter: TileFilter | undefined): TilemapCell[] {
    const cells = this.readCells();
    this.map.store.effort.spend(cells.blockCount * BLOCK_CELLS);
    const isChosen = chooserOf(filter ?? {});
    return cells.find((id) => isChosen(cells.content.palette.get(id)));
  }

  cellAt(x: number, y: number): TilemapCell {
    const { grid, placement } = this.read().content;
    if (Number.isNaN(x) || Number.isNaN(y)) throw new RangeError("NaN lies in no cell");
    const near = (value: number): number => Math.min(Math.max(value, -(2 ** 29)), 2 ** 29);
    const { column, row } = grid.cellAt(near(x - Math.round(placement.x)), near(y - Math.round(placement.y)));
    return { column: near(column) | 0, row: near(row) | 0 };
  }

  cellRect(column: number, row: number): Rect {
    const { grid, placement } = this.read().content;
    const [x, y] = [Math.round(placement.x) + grid.left(column, row), Math.round(placement.y) + grid.top(column, row)];
    return { x, y, width: grid.width, height: grid.height };
  }

  objects(type: string | undefined): TilemapObject[] {
    return this.map.objectsOf([this.read().content], type);
  }

  layers(): MapLayer[] {
    return this.read().content.layers.map((content) => this.map.layerFor(content));
  }

  /** Its cells, for a change that no script pays for. */
  changing(): LayerCells {
    this.map.store.core.transactions.willChange(this);
    return this.cells;
  }

  save(copy: Copy): void {
    copy.add(this.cells);
    copy.fields<MapLayer>(this, ["hasEnded"]);
  }

  private adjust(settings: Settings): void {
    const run = this.map.consult();
    this.map.willChange(this);
    this.cells.adjust(settings);
    run?.cellsOf(this).adjust(settings);
  }

  /** The cells as the caller is to see them. */
  private read(): LayerCells {
    const run = this.map.consult();
    return run?.earlier ? run.cellsOf(this) : this.cells;
  }

  private readCells(): LayerCells {
    const cells = this.read();
    const { kind, path } = cells.content;
    if (kind === "tiles" || kind === "values") return cells;
    const holding = kind === "group" ? "other layers" : kind === "image" ? "an image" : "objects";
    throw new Error(`the layer "${path}" has no cells: it holds ${holding}`);
  }
}

function groupsAround(layer: LayerContent, layers: readonly LayerContent[]): LayerContent[] | undefined {
  if (layers.includes(layer)) return [];
  for (const group of layers) {
    const inner = groupsAround(layer, group.layers);
    if (inner) return [group, ...inner];
  }
  return undefined;
}
