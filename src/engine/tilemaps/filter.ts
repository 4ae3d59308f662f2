// Which tiles a `TileFilter` chooses.
import { didYouMean } from "../../spec/suggest.js";
import type { TileFilter } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { checkName } from "../listeners.js";
import type { TileData } from "./model.js";
import type { PaletteTile } from "./palette.js";

export type Chooser = (tile: PaletteTile) => boolean;

export function chooserOf({ ids, type, property, hasShapes }: Partial<TileFilter>): Chooser {
  if (ids === undefined && type === undefined && property === undefined && !hasShapes) return () => true;
  const limit = ENGINE_LIMITS.idsPerTileFilter;
  if (ids && ids.length > limit) throw new RangeError(`a filter has at most ${limit} ids, and this has ${ids.length}`);
  for (const name of [type, property]) checkName(name ?? "");
  const chosen = new Set(ids);
  return (tile) =>
    chosen.has(tile.id) ||
    (type !== undefined && tile.types.includes(type)) ||
    (property !== undefined && Object.hasOwn(tile.properties, property) && Boolean(tile.properties[property])) ||
    Boolean(hasShapes && tile.boxes?.length);
}

/** A sentence for each name in the filter that none of these tiles has. */
export function unknownNames({ type, property }: Partial<TileFilter>, tiles: readonly TileData[]): string[] {
  const check = (what: string, name: string | undefined, namesOf: (tile: TileData) => readonly string[]): string[] => {
    if (name === undefined) return [];
    const known = new Set(tiles.flatMap(namesOf));
    return known.has(name) ? [] : [`No tile has the ${what} "${name}".${didYouMean(name, known)}`];
  };
  return [
    ...check("type", type, ({ types }) => types),
    ...check("property", property, (tile) => Object.keys(tile.properties)),
  ];
}
