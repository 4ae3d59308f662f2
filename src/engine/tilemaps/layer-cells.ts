// The cells and settings of a layer: those of its file, under what the game has changed.
import type { Copy, Stateful } from "../../host/state/copy.js";
import type { Rect, TilemapCell } from "../generated/api.js";
import { CellGrid, holds } from "./cell-grid.js";
import { ALL_CELLS, type LayerContent } from "./content.js";
import { ID_BITS } from "./model.js";
import { around, cornersOf } from "./rects.js";

/** No tile has this id. */
const UNCHANGED = 0xffffffff;

/** What has been set, in place of what the file says. */
export interface Settings {
  readonly visible?: boolean | undefined;
  readonly alpha?: number | undefined;
}

const SETTINGS = ["visible", "alpha"] as const;

interface Saved {
  readonly settings: Settings;
  readonly content: LayerContent;
  readonly changes: CellGrid;
  readonly bounds: Rect;
}

export class LayerCells implements Stateful<Saved> {
  /** Around every cell that holds something. */
  bounds: Rect;
  settings: Settings = {};
  private changes = new CellGrid(UNCHANGED);
  /** The last copy, until something changes. */
  private saved: Saved | undefined;

  constructor(public content: LayerContent) {
    this.bounds = content.shape.bounds;
  }

  get isChanged(): boolean {
    return this.changes.blockCount > 0;
  }

  get isAsFile(): boolean {
    return !this.isChanged && SETTINGS.every((key) => this.settings[key] === undefined);
  }

  /** The cells that can be set. */
  get room(): Rect {
    return this.content.shape.isInfinite ? ALL_CELLS : this.content.shape.bounds;
  }

  /** Whether setting this cell takes a new block. */
  growsFor(column: number, row: number): boolean {
    return !this.changes.hasBlockAt(column, row);
  }

  get blockCount(): number {
    return this.changes.blockCount + this.content.cells.blockCount;
  }

  get(column: number, row: number): number {
    if (!holds(this.bounds, column, row)) return 0;
    const changed = this.isChanged ? this.changes.get(column, row) : UNCHANGED;
    return changed === UNCHANGED ? this.content.cells.get(column, row) : changed;
  }

  /** Whether the file's tiles still show in this cell. Those that an IntGrid's rules put there go when it is emptied. */
  keepsStamps(column: number, row: number): boolean {
    const changed = this.isChanged && holds(this.bounds, column, row) ? this.changes.get(column, row) : UNCHANGED;
    return changed === UNCHANGED || (changed !== 0 && this.content.kind === "values");
  }

  set(column: number, row: number, word: number): void {
    this.saved = undefined;
    this.changes.set(column, row, word);
    if (holds(this.bounds, column, row)) return;
    const cell = cornersOf({ x: column, y: row, width: 1, height: 1 });
    this.bounds = around(this.bounds.width > 0 ? [...cornersOf(this.bounds), ...cell] : cell);
  }

  adjust(settings: Settings): void {
    [this.settings, this.saved] = [{ ...this.settings, ...settings }, undefined];
  }

  /** Takes back those changes of `made` that still stand here. */
  takeBack(made: LayerCells): void {
    made.changes.each((column, row, word) => {
      if (this.changes.get(column, row) === word) this.set(column, row, UNCHANGED);
    });
    for (const key of SETTINGS) if (this.settings[key] === made.settings[key]) this.adjust({ [key]: undefined });
  }

  /** Becomes as `played` wherever `before` and `after` have the same change. */
  keep(played: LayerCells, before: LayerCells, after: LayerCells): void {
    before.changes.each((column, row, word) => {
      if (after.changes.get(column, row) === word) this.set(column, row, played.changes.get(column, row));
    });
    for (const key of SETTINGS) {
      if (before.settings[key] === after.settings[key]) this.adjust({ [key]: played.settings[key] });
    }
  }

  /** Row by row. It looks only at blocks that hold something. */
  find(isWanted: (id: number) => boolean): TilemapCell[] {
    const found: TilemapCell[] = [];
    const answers = new Map<number, boolean>([[0, false]]);
    const look = (column: number, row: number, word: number): void => {
      if (!answers.has(word)) answers.set(word, isWanted(word & ID_BITS));
      if (answers.get(word) && holds(this.bounds, column, row)) found.push({ column, row });
    };
    this.content.cells.each(
      (column, row, word) => this.changes.get(column, row) === UNCHANGED && look(column, row, word),
    );
    this.changes.each(look);
    return found.sort((a, b) => a.row - b.row || a.column - b.column);
  }

  reset(content = this.content): void {
    [this.content, this.bounds] = [content, content.shape.bounds];
    [this.changes, this.settings, this.saved] = [new CellGrid(UNCHANGED), {}, undefined];
  }

  /** Takes a reloaded file. A change stays, unless the edit changed the same thing too, or took its tile away. */
  merge(content: LayerContent): this {
    const { content: earlier, changes, settings } = this;
    this.reset(content);
    for (const key of SETTINGS) if (earlier[key] === content[key]) this.adjust({ [key]: settings[key] });
    if (content.kind !== earlier.kind) return this;
    const renumbered = (word: number): number | undefined => {
      const id = content.palette.idFrom(earlier.palette, word & ID_BITS);
      return id === undefined ? undefined : ((word & ~ID_BITS) | id) >>> 0;
    };
    changes.each((column, row, word) => {
      const kept = renumbered(word);
      const isEdited = renumbered(earlier.cells.get(column, row)) !== content.cells.get(column, row);
      if (kept !== undefined && !isEdited && holds(this.room, column, row)) this.set(column, row, kept);
    });
    return this;
  }

  copy(): LayerCells {
    const copy = new LayerCells(this.content);
    [copy.changes, copy.bounds, copy.settings] = [this.changes.copy(), this.bounds, this.settings];
    return copy;
  }

  save(copy: Copy): Saved {
    this.saved ??= {
      content: this.content,
      changes: this.changes.copy(),
      bounds: this.bounds,
      settings: this.settings,
    };
    if (!copy.isBrief) copy.holds(this, this.saved.changes.memory);
    return this.saved;
  }

  load(saved: Saved): void {
    if (saved === this.saved) return;
    [this.content, this.changes, this.bounds, this.saved] = [saved.content, saved.changes.copy(), saved.bounds, saved];
    this.settings = saved.settings;
  }
}
