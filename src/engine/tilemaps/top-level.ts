// What a script's top level sees of a map, and what becomes of its changes when it runs again.
import type { Core } from "../../host/core.js";
import { Script } from "../../host/script.js";
import type { Copy } from "../../host/state/copy.js";
import type { MapLayer } from "./layer.js";
import { LayerCells } from "./layer-cells.js";

/** What one run of a top level has made of a map. Each layer is the file's, under the changes of that run alone. */
interface Work {
  readonly layers: ReadonlyMap<MapLayer, LayerCells>;
  readonly hasReset: boolean;
}

const NOTHING: Work = { layers: new Map(), hasReset: false };

export class Run implements Work {
  readonly layers = new Map<MapLayer, LayerCells>();
  hasReset = false;
  /** The layers that the earlier run changed, as the game had them when this one began. */
  private readonly played = new Map<MapLayer, LayerCells>();

  /**
   * A run that has an `earlier` one takes its place. It has to find what that found, and not what has since been taken
   * out, such as the tiles that it turned into entities, so it reads its own layers.
   */
  constructor(
    private readonly script: Script,
    readonly earlier: Work | undefined,
  ) {
    for (const [layer, made] of earlier?.layers ?? []) {
      this.played.set(layer, layer.cells.copy());
      layer.changing().takeBack(made);
    }
  }

  cellsOf(layer: MapLayer): LayerCells {
    if (!this.layers.has(layer)) this.layers.set(layer, new LayerCells(layer.cells.content));
    return this.layers.get(layer) as LayerCells;
  }

  /** Gives whether the game's changes are to go too. They stay if this only repeats the earlier run's `reset`. */
  reset(): boolean {
    const isRepeated = this.keeps && this.earlier?.hasReset;
    if (isRepeated) for (const [layer, made] of this.layers) layer.changing().takeBack(made);
    else this.played.clear();
    this.layers.clear();
    this.hasReset = true;
    return !isRepeated;
  }

  finish(): Work {
    for (const [layer, played] of this.keeps ? this.played : []) {
      layer.changing().keep(played, this.earlier?.layers.get(layer) as LayerCells, this.cellsOf(layer));
    }
    return { layers: new Map([...this.layers].filter(([, cells]) => !cells.isAsFile)), hasReset: this.hasReset };
  }

  /** Under the rule "keep", what the game has changed and the edit has not stays. */
  private get keeps(): boolean {
    return this.script.journal !== undefined;
  }
}

export class TopLevel {
  private readonly works = new Map<unknown, Work>();
  private run: Run | undefined;

  /** `beforeChange` comes before each change to what `save` copies. */
  constructor(
    private readonly core: Core,
    private readonly beforeChange: () => void,
  ) {}

  /** Notes that the caller uses a map with these files. It gives the run of a top level that is not only repeating itself. */
  consult(files: readonly string[]): Run | undefined {
    const script = consult(this.core, files);
    return script && this.runOf(script, files);
  }

  /** The script's top level is about to run again, and may no longer touch the map. */
  willReload(script: Script, files: readonly string[]): void {
    if (this.works.has(script)) this.runOf(script, files);
  }

  /** Follows a reloaded file, once the layers have. */
  follow(): void {
    for (const [script, { layers, hasReset }] of this.works) {
      const left = [...layers].filter(([layer]) => !layer.hasEnded);
      const merged = left.map(([layer, made]) => [layer, made.copy().merge(layer.cells.content)] as const);
      this.works.set(script, { layers: new Map(merged), hasReset });
    }
  }

  forget(script: unknown): void {
    if (!this.works.has(script)) return;
    this.beforeChange();
    this.works.delete(script);
  }

  save(copy: Copy): void {
    copy.fields({ works: this.works });
  }

  private runOf(script: Script, files: readonly string[]): Run | undefined {
    const { transactions } = this.core;
    const { journal, loaded } = script;
    if (!transactions.isOpen || (loaded && journal && !files.some((file) => journal.pending.has(file))))
      return undefined;
    if (this.run) return this.run;
    const run = new Run(script, loaded ? (this.works.get(script) ?? NOTHING) : undefined);
    transactions.onRollback(() => (this.run = undefined));
    transactions.afterCommit(() => {
      this.run = undefined;
      this.works.set(script, run.finish());
    });
    this.run = run;
    return run;
  }
}

/** If a top level is running, it gives that script, which will reload when one of these files is saved. */
export function consult({ calls: { current } }: Core, files: readonly string[]): Script | undefined {
  if (!(current instanceof Script && current.loading)) return undefined;
  for (const file of files) current.consult(file);
  return current;
}
