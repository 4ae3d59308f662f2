// The object behind a `Tilemap` handle.
import type { Copy, Stateful } from "../../host/state/copy.js";
import { didYouMean } from "../../spec/suggest.js";
import { PLAIN_STYLE } from "../drawing/blit.js";
import { callingGuest } from "../game-files.js";
import type { BitmapOptions, Tile, Tilemap, TilemapObject, TilemapOrientation } from "../generated/api.js";
import type { Payer } from "../quota.js";
import { frameOf } from "./brush.js";
import { BLOCK_CELLS } from "./cell-grid.js";
import { flattened, type LayerContent, type MapContent, pairLayers } from "./content.js";
import { MapLayer } from "./layer.js";
import type { Properties } from "./model.js";
import { describeTile } from "./palette.js";
import type { TilemapStore } from "./store.js";
import { type Run, TopLevel } from "./top-level.js";

const BLOCK_BYTES = BLOCK_CELLS * Uint32Array.BYTES_PER_ELEMENT;
/** Looking at an object takes about as long as drawing this many pixels. */
const WORK_PER_OBJECT = 16;

export class LoadedMap implements Tilemap, Stateful {
  readonly topLevel: TopLevel;
  /** Each is made when it is first needed. */
  private readonly handles = new Map<LayerContent, MapLayer>();
  /** The scripts that have changed it, with the bytes that each has paid for. */
  private readonly changers = new Map<Payer, number>();

  /** The guest that it was loaded for, if it is not the game's. */
  private readonly guest: Payer;

  constructor(
    readonly store: TilemapStore,
    public content: MapContent,
  ) {
    this.guest = callingGuest(store.core);
    this.topLevel = new TopLevel(store.core, () => store.core.transactions.willChange(this));
  }

  get width(): number {
    return this.read().extent.width;
  }

  get height(): number {
    return this.read().extent.height;
  }

  get left(): number {
    return this.read().extent.x;
  }

  get top(): number {
    return this.read().extent.y;
  }

  get orientation(): TilemapOrientation {
    return this.read().grid.orientation;
  }

  get background(): number | undefined {
    return this.read().background;
  }

  get type(): string {
    return this.read().type;
  }

  get properties(): Properties {
    return this.read().properties;
  }

  draw(x: number, y: number): void {
    for (const layer of this.layers()) if (layer.visible) layer.paint(x, y, 1);
  }

  drawTile(id: number, x: number, y: number, options = PLAIN_STYLE as BitmapOptions): void {
    const { palette } = this.read();
    const area = frameOf(palette.get(id), palette, this.store.time());
    this.store.canvases.drawArea(area, x, y, options);
  }

  layers(): MapLayer[] {
    return this.read().layers.map((content) => this.layerFor(content));
  }

  layer(name: string): MapLayer {
    const found = this.findLayer(name);
    if (found) return this.layerFor(found);
    const paths = flattened(this.content.layers).map(({ path }) => path);
    const hint = didYouMean(name, paths) || ` It has ${JSON.stringify(paths.slice(0, 20))}.`;
    throw new Error(`"${this.content.sources[0]}" has no layer "${name}".${hint}`);
  }

  hasLayer(name: string): boolean {
    return this.findLayer(name) !== undefined;
  }

  objects(type: string | undefined): TilemapObject[] {
    return this.objectsOf(this.read().layers, type);
  }

  object(name: string): TilemapObject | undefined {
    return this.objects(undefined).find((object) => object.name === name);
  }

  tile(id: number): Tile | undefined {
    const tile = this.read().palette.find(id);
    return tile && describeTile(tile);
  }

  tileId(tileset: string, index: number): number {
    return this.read().palette.idOf(tileset, index);
  }

  reset(): void {
    if (this.consult()?.reset() ?? true) this.clear();
  }

  /** Notes that the caller uses it. */
  consult(): Run | undefined {
    return this.topLevel.consult(this.content.sources);
  }

  objectsOf(layers: readonly LayerContent[], type: string | undefined): TilemapObject[] {
    const all = flattened(layers).flatMap(({ objects = [] }) => objects);
    this.store.effort.spend(all.length * WORK_PER_OBJECT);
    return type === undefined ? all : all.filter((object) => object.type === type);
  }

  layerFor(content: LayerContent): MapLayer {
    const known = this.handles.get(content);
    if (known) return known;
    const layer = new MapLayer(this, content);
    this.store.core.transactions.willChange(this);
    this.handles.set(content, layer);
    this.store.core.ownStateful(layer, undefined, () => {});
    return layer;
  }

  /** Comes before the calling script changes a layer, which will then hold so many more blocks of changes. */
  willChange(layer: MapLayer, newBlocks = 0): void {
    const { core, changes } = this.store;
    const payer = core.calls.current;
    // A contact hands any script the layer that an entity touches.
    const guest = callingGuest(core);
    if (guest && guest !== this.guest) throw new Error(`${guest.name} may change only the maps that it has loaded`);
    core.transactions.willChange(layer);
    if (newBlocks === 0 && this.changers.has(payer)) return;
    core.transactions.willChange(this);
    changes.charge(payer, newBlocks * BLOCK_BYTES);
    this.changers.set(payer, (this.changers.get(payer) ?? 0) + newBlocks * BLOCK_BYTES);
  }

  /** The changes end with the last script that made any, so that a game which starts again finds the file's map. */
  forget(script: Payer): void {
    this.topLevel.forget(script);
    const bytes = this.changers.get(script);
    if (bytes === undefined) return;
    this.store.core.transactions.willChange(this);
    this.store.changes.refund(script, bytes);
    this.changers.delete(script);
    if (this.changers.size === 0) this.clear();
  }

  /** Takes a reloaded file. */
  show(content: MapContent): void {
    const pairs = pairLayers(this.content, content);
    const earlier = [...this.handles];
    this.content = content;
    this.handles.clear();
    for (const [old, layer] of earlier) {
      const next = pairs.get(old);
      if (next) this.handles.set(next, layer);
      if (next) layer.cells.merge(next);
      else this.end(layer);
    }
    this.topLevel.follow();
  }

  release(): void {
    for (const layer of this.handles.values()) this.end(layer);
    this.store.core.release(this);
  }

  save(copy: Copy): void {
    copy.fields<LoadedMap>(this, ["content"]);
    copy.fields({ handles: this.handles, changers: this.changers });
    this.topLevel.save(copy);
  }

  private clear(): void {
    this.store.core.transactions.willChange(this);
    for (const layer of this.handles.values()) layer.changing().reset();
    for (const [payer, bytes] of this.changers) this.store.changes.refund(payer, bytes);
    this.changers.clear();
  }

  private end(layer: MapLayer): void {
    layer.hasEnded = true;
    this.store.core.release(layer);
  }

  private findLayer(name: string): LayerContent | undefined {
    const all = flattened(this.read().layers);
    return all.find(({ path }) => path === name) ?? all.find((layer) => layer.name === name);
  }

  private read(): MapContent {
    this.consult();
    return this.content;
  }
}
