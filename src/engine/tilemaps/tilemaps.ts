// The `tilemaps` interface.
import type { Copy, Stateful } from "../../host/state/copy.js";
import { didYouMean } from "../../spec/suggest.js";
import { createAssets } from "../assets.js";
import type { Bitmaps } from "../bitmaps/bitmaps.js";
import type { EngineContext } from "../context.js";
import type { Canvases } from "../drawing/canvases.js";
import type { TilemapsApi } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { Quota } from "../quota.js";
import type { MapContent } from "./content.js";
import { decodeProject, type Project } from "./decode.js";
import type { TilemapStore } from "./store.js";
import { LoadedMap } from "./tilemap.js";
import { consult } from "./top-level.js";

export function createTilemaps(context: EngineContext, bitmaps: Bitmaps, canvases: Canvases): TilemapsApi {
  const { core, effort, formats } = context;
  const changes = new Quota(core, ENGINE_LIMITS.changedTileBytesPerScript, "MB of changed tiles");
  const store: TilemapStore = { core, effort, canvases, changes, time: () => context.pause.time };
  const { files } = core.state.keep({ files: new Set<MapFile>() });

  const load = createAssets<Project, MapFile>(context, {
    plural: "maps",
    decode: (bytes, source) => decodeProject(bytes, source, formats, bitmaps.load),
    byteLength: ({ bytes }) => bytes,
    create(project) {
      const file = new MapFile(store, project);
      files.add(file);
      return file;
    },
    replace: (file, project) => file.show(project),
    release(file) {
      files.delete(file);
      for (const map of file.maps) map.release();
      core.release(file);
    },
  });

  core.onEvict((script) => {
    for (const { maps } of files) for (const map of maps) map.forget(script);
  });

  core.beforeReload.push((script) => {
    for (const { maps } of files) for (const map of maps) map.topLevel.willReload(script, map.content.sources);
  });

  return {
    load: (path, level) => load(path).map(level),
    levels: (path) => load(path).levels.map(({ level }) => level),
  };
}

/** The levels of one file, and the handles of those that have been asked for. */
class MapFile implements Stateful {
  readonly maps: LoadedMap[] = [];

  constructor(
    private readonly store: TilemapStore,
    public project: Project,
  ) {}

  get levels(): readonly MapContent[] {
    const { levels } = this.project;
    consult(this.store.core, levels[0]?.sources.slice(0, 1) ?? []);
    return levels;
  }

  map(name: string | undefined): LoadedMap {
    const content = name === undefined ? (this.project.levels[0] as MapContent) : this.named(name);
    const known = this.maps.find((map) => map.content === content);
    if (known) return known;
    const map = new LoadedMap(this.store, content);
    this.store.core.transactions.willChange(this);
    this.maps.push(map);
    this.store.core.ownStateful(map, undefined, () => {});
    return map;
  }

  show(project: Project): void {
    const { levels } = project;
    const pairs = this.maps.map((map) => {
      const { id, name, world } = map.content.level;
      const same = levels.find(({ level }) => id !== "" && level.id === id);
      const next = same ?? levels.find(({ level }) => level.name === name && level.world === world);
      if (next) return { map, next };
      throw new Error(`"${map.content.sources[0]}" no longer has the level "${name}", which the game has loaded.`);
    });
    this.project = project;
    for (const { map, next } of pairs) map.show(next);
  }

  save(copy: Copy): void {
    copy.fields<MapFile>(this, ["project", "maps"]);
  }

  private named(name: string): MapContent {
    const { levels } = this.project;
    const found = levels.find(({ level }) => [level.name, level.id, `${level.world}/${level.name}`].includes(name));
    if (found) return found;
    const names = this.levels.map(({ level }) => level.name);
    throw new Error(`"${levels[0]?.sources[0]}" has no level "${name}".${didYouMean(name, names)}`);
  }
}
