// Draws as much of a layer as the canvas shows.
import type { Canvas } from "../drawing/canvas.js";
import type { Rect } from "../generated/api.js";
import { Brush } from "./brush.js";
import { holds } from "./cell-grid.js";
import type { LayerCells } from "./layer-cells.js";
import type { Backdrop } from "./model.js";
import type { Palette } from "./palette.js";
import { widened } from "./rects.js";
import type { TilemapStore } from "./store.js";

/** Looking at each takes about as long as drawing this many pixels. */
const [WORK_PER_CELL, WORK_PER_LAYER] = [16, 512];

/** With the map's (0, 0) at (x, y). `palette` is the map's. */
export function paintLayer(
  store: TilemapStore,
  cells: LayerCells,
  palette: Palette,
  alpha: number,
  x: number,
  y: number,
): void {
  const { canvases } = store;
  const { placement, backdrop, stamps, kind } = cells.content;
  const canvas = canvases.ready();
  canvas.work += WORK_PER_LAYER;
  const whole = canvas.view();
  const lagX = Math.round((1 - placement.parallaxX) * (whole.x + whole.width / 2 - x - placement.restX) * canvas.zoom);
  const lagY = Math.round((1 - placement.parallaxY) * (whole.y + whole.height / 2 - y - placement.restY) * canvas.zoom);
  const brush = new Brush(cells.content, palette, alpha, store.time());

  // Tiles lie at whole coordinates of the world, so that they meet each other and the next map under any zoom.
  // For the fraction and the parallax, the layer moves as one, by whole pixels of the canvas.
  const [wholeX, wholeY] = [Math.floor(x), Math.floor(y)];
  const [across, down] = [Math.floor((x - wholeX) * canvas.zoom) + lagX, Math.floor((y - wholeY) * canvas.zoom) + lagY];
  if (!(alpha > 0 && Number.isFinite(across + down))) return;
  const { left, top, right, bottom, otherBlend } = canvas;
  canvas.shifted(across, down, () => {
    try {
      if (placement.clip) narrow(canvas, placement.clip, wholeX, wholeY);
      if (placement.blend) canvas.setBlend(placement.blend);
      const [offsetX, offsetY] = [wholeX + Math.round(placement.x), wholeY + Math.round(placement.y)];
      const view = canvas.view();
      const shown = { ...view, x: view.x - offsetX, y: view.y - offsetY };
      if (!(view.width > 0 && view.height > 0)) return;
      if (backdrop) paintBackdrop(store, brush, backdrop, shown, offsetX, offsetY);
      const near = stamps?.near(shown) ?? [];
      canvas.work += near.length * WORK_PER_CELL;
      for (const stamp of near) {
        if (!stamp.cell || cells.keepsStamps(...stamp.cell)) brush.stamp(canvases.ready(), stamp, offsetX, offsetY);
      }
      const drawsCells = stamps ? kind === "tiles" && cells.isChanged : kind === "tiles" || kind === "values";
      if (drawsCells) paintCells(store, brush, cells, shown, offsetX, offsetY);
    } finally {
      Object.assign(canvas, { left, top, right, bottom, otherBlend });
    }
  });
}

function narrow(canvas: Canvas, clip: Rect, mapX: number, mapY: number): void {
  const { width, height } = clip;
  const [x, y] = [mapX + clip.x, mapY + clip.y];
  canvas.left = Math.max(canvas.left, canvas.column(x));
  canvas.top = Math.max(canvas.top, canvas.row(y));
  canvas.right = Math.min(canvas.right, canvas.column(x + width));
  canvas.bottom = Math.min(canvas.bottom, canvas.row(y + height));
}

function paintCells({ canvases }: TilemapStore, brush: Brush, cells: LayerCells, view: Rect, x: number, y: number) {
  const { grid, palette, stamps, shape, placement } = cells.content;
  const { bounds } = cells;
  const flat = palette.overhang(grid.width, grid.height) * Math.max(placement.scale ?? 1, 1) + 1;
  const overhang = shape.orientation === "hexagonal" ? 2 * flat + Math.max(grid.width, grid.height) / 2 : flat;
  grid.runs(widened(view, overhang), bounds, (column, row, count, columnStep, rowStep) => {
    canvases.ready().work += count * WORK_PER_CELL;
    for (let left = count; left > 0; left--, column += columnStep, row += rowStep) {
      if (!holds(bounds, column, row) || (stamps && cells.keepsStamps(column, row))) continue;
      const word = cells.get(column, row);
      if (word === 0) continue;
      brush.cell(canvases.ready(), word, x + Math.floor(grid.left(column, row)), y + Math.floor(grid.top(column, row)));
    }
  });
}

function paintBackdrop({ canvases }: TilemapStore, brush: Brush, backdrop: Backdrop, view: Rect, x: number, y: number) {
  const { area, width, height, repeatsX, repeatsY } = backdrop;
  const styled = brush.styled(area, width, height);
  const [left, columns] = repeatsX ? copies(backdrop.x, width, view.x, view.width) : [backdrop.x, 1];
  const [top, rows] = repeatsY ? copies(backdrop.y, height, view.y, view.height) : [backdrop.y, 1];
  for (let row = 0; row < rows && columns > 0; row++) {
    for (let column = 0; column < columns; column++) {
      styled.draw(canvases.ready(), x + left + column * width, y + top + row * height);
    }
  }
}

/** Of a picture that repeats, those that cover a stretch. */
function copies(start: number, size: number, from: number, length: number): [first: number, count: number] {
  const first = start + Math.floor((from - start) / size) * size;
  return [first, Math.ceil((from + length - first) / size)];
}
