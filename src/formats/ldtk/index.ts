// Projects of LDtk, with their worlds and levels.
import { wholeOf } from "../../engine/drawing/surface.js";
import type { Rect } from "../../engine/generated/api.js";
import { Entry, within } from "../../engine/tilemaps/entry.js";
import {
  type Backdrop,
  ITEMS_PER_PART,
  type LayerData,
  type MapData,
  type MapFiles,
} from "../../engine/tilemaps/model.js";
import { readLayer, STILL, squareGrid } from "./layers.js";
import { fieldsOf, type Project } from "./project.js";
import { Tilesets } from "./tilesets.js";

export function readProject(text: string, path: string, files: MapFiles): MapData[] {
  const root = new Entry(files.json(text, path), "the file");
  if (root.has("layerInstances")) {
    throw new Error("this is one level of LDtk. Load its project, with the level's name after the path.");
  }
  if (!root.has("defs")) throw new Error("this file of LDtk is not a project.");
  const definitions = root.entry("defs");
  const tilesets = new Tilesets(definitions.entries("tilesets"), path, files);
  const layerDefinitions = new Map(definitions.entries("layers").map((layer) => [layer.number("uid"), layer]));
  const project: Project = { path, files, tilesets, layerDefinitions };
  const levels = [root, ...root.entries("worlds")].flatMap((world) => readWorld(world, project));
  if (levels.length === 0) throw new Error("the project has no level.");
  const { all } = tilesets;
  return levels.map((level) => ({ ...level, tilesets: all }));
}

function readWorld(world: Entry, project: Project): Omit<MapData, "tilesets">[] {
  const layout = world.text("worldLayout");
  let [across, down] = [0, 0];
  return world.entries("levels").map((listed) => {
    const name = listed.text("identifier");
    return within(`the level "${name}"`, () => {
      const level = readLevel(listed, project);
      // In a linear world, the file gives no places.
      const x = layout === "LinearHorizontal" ? across : layout === "LinearVertical" ? 0 : listed.number("worldX", 0);
      const y = layout === "LinearVertical" ? down : layout === "LinearHorizontal" ? 0 : listed.number("worldY", 0);
      [across, down] = [across + level.grid.bounds.width, down + level.grid.bounds.height];
      const [id, depth] = [listed.text("iid"), listed.number("worldDepth", 0) | 0];
      return { ...level, level: { name, id, world: world.text("identifier", "World"), x, y, depth } };
    });
  });
}

function readLevel(listed: Entry, project: Project): Omit<MapData, "tilesets" | "level"> {
  const { path, files } = project;
  const isApart = !listed.has("layerInstances") && listed.has("externalRelPath");
  const own = isApart ? files.resolve(listed.text("externalRelPath"), path) : undefined;
  const level = own === undefined ? listed : new Entry(files.json(files.text(own, path), own), `"${own}"`);
  if (!level.has("layerInstances")) throw new Error('"layerInstances" is missing');
  files.countItems(ITEMS_PER_PART);
  // Its layers each have a grid, so its own is of pixels.
  const grid = squareGrid(1, level.whole("pxWid", 0), level.whole("pxHei", 0));
  const layers = level
    .entries("layerInstances")
    .map((layer) => within(`the layer "${layer.text("__identifier")}"`, () => readLayer(layer, grid.bounds, project)));
  if (level.has("bgRelPath")) {
    const [backdrop, placement] = [backdropOf(level, grid.bounds, project), { ...STILL, clip: grid.bounds }];
    const plain = { id: 0, type: "", properties: {}, visible: true, alpha: 1 };
    layers.push({ ...plain, name: "background image", kind: "image", placement, grid, backdrop } satisfies LayerData);
  }
  return {
    sources: own === undefined ? [path] : [path, own],
    grid,
    background: level.color("__bgColor")?.color,
    type: "",
    properties: fieldsOf(level, project),
    layers: layers.reverse(),
  };
}

/** The whole image, at the size and place at which the level's edges crop it as LDtk does. */
function backdropOf(level: Entry, { width, height }: Rect, { path, files }: Project): Backdrop {
  const area = wholeOf(files.image(level.text("bgRelPath"), path));
  const fit = level.choice("bgPos", ["Unscaled", "Contain", "Cover", "CoverDirty", "Repeat"]);
  const [wide, tall] = [width / area.width, height / area.height];
  const even = fit === "Contain" ? Math.min(wide, tall) : fit === "Cover" ? Math.max(wide, tall) : 1;
  const [scaleX, scaleY] = fit === "CoverDirty" ? [wide, tall] : [even, even];
  const size = { width: Math.round(area.width * scaleX), height: Math.round(area.height * scaleY) };
  const x = Math.trunc(level.number("bgPivotX", 0.5) * (width - size.width));
  const y = Math.trunc(level.number("bgPivotY", 0.5) * (height - size.height));
  return { x, y, ...size, area, repeatsX: fit === "Repeat", repeatsY: fit === "Repeat" };
}
