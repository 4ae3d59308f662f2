// An image that is cut into cells of one size, as sprite sheets and tilesets are.
import { type Area, partOf } from "./surface.js";

export interface Gaps {
  readonly margin: number;
  readonly spacing: number;
}

/** How many cells fit along one side. Some sheets lack the margin on their far side. */
export function cellsAlong(side: number, cell: number, { margin, spacing }: Gaps): number {
  return Math.max(Math.floor((side - margin + spacing) / (cell + spacing)), 0);
}

/** Cells are numbered row by row, from 0. */
export function cellOf(whole: Area, index: number, columns: number, width: number, height: number, gaps: Gaps): Area {
  const { margin, spacing } = gaps;
  const [column, row] = [index % columns, Math.floor(index / columns)];
  return partOf(whole, margin + column * (width + spacing), margin + row * (height + spacing), width, height);
}
