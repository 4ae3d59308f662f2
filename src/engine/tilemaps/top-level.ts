// What a script's top level sees of a map.
import type { Core } from "../../host/core.js";
import { Script } from "../../host/script.js";
import { LayerCells } from "./layer-cells.js";

/**
 * A top level that runs again for a saved map has to find what it found the first time, and not what it has since
 * taken out, such as the tiles that it turned into entities. So it sees the file, under the changes of this run.
 */
class SecondRun {
  private readonly views = new Map<LayerCells, LayerCells>();

  viewOf(cells: LayerCells): LayerCells {
    if (!this.views.has(cells)) this.views.set(cells, new LayerCells(cells.content));
    return this.views.get(cells) as LayerCells;
  }
}

export class TopLevel {
  private run: SecondRun | undefined;

  constructor(private readonly core: Core) {}

  /** If a top level is running, it will reload when one of these files is saved. */
  consult(files: readonly string[]): SecondRun | undefined {
    const { calls, transactions } = this.core;
    const script = calls.current;
    if (!(script instanceof Script && script.loading)) return undefined;
    for (const file of files) script.consult(file);
    const isRedone = script.journal ? files.some((file) => script.journal?.pending.has(file)) : true;
    if (!(script.loaded && transactions.isOpen && isRedone)) return undefined;
    if (!this.run) {
      transactions.afterCommit(() => this.forget());
      transactions.onRollback(() => this.forget());
    }
    this.run ??= new SecondRun();
    return this.run;
  }

  forget(): void {
    this.run = undefined;
  }
}
