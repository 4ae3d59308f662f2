// Each script's `engine.state` and the world's entities, as a tree that folds.
import { MAX_FOLDS, type StateRow } from "../../protocol.js";
import { byId, element, type Row, rowsIn, setText } from "../dom.js";
import type { Send } from "../stage.js";

type PlacedRow = StateRow & { readonly path: string; readonly open: boolean };

/** Scripts and their own fields show at first. */
const OPEN_DEPTH = 1;

export class StateView {
  private readonly toggled = new Set<string>();
  private readonly showRows = rowsIn(byId("state-view"), () => this.makeRow());
  private latest: readonly StateRow[] = [];
  private visible: PlacedRow[] = [];
  /** The open folds that the engine knows of, as JSON. */
  private told = "[]";
  private pointedAt: (() => number | undefined) | undefined;

  /** `mark` hears of the entities that are open, or under the pointer. */
  constructor(
    private readonly send: Send,
    private readonly mark: (ids: ReadonlySet<number>) => void,
  ) {}

  connect(): void {
    this.told = "[]";
    this.render();
  }

  show(rows: readonly StateRow[]): void {
    this.latest = rows;
    this.render();
  }

  private render(): void {
    const parents: PlacedRow[] = [];
    this.visible = [];
    for (const row of this.latest) {
      parents.length = row.depth;
      const path = `${parents.at(-1)?.path ?? ""}\0${row.key}`;
      const placed = { ...row, path, open: row.depth < OPEN_DEPTH !== this.toggled.has(path) };
      if (parents.every(({ open }) => open)) this.visible.push(placed);
      parents.push(placed);
    }
    this.showRows(this.visible);
    this.markEntities();
    const folds = this.visible.flatMap(({ open, fold }) => (open && fold ? fold : [])).slice(0, MAX_FOLDS);
    if (JSON.stringify(folds) !== this.told) this.send({ type: "unfold", folds });
    this.told = JSON.stringify(folds);
  }

  private markEntities(): void {
    const ids = [this.pointedAt?.(), ...this.visible.map(({ open, entity }) => (open ? entity : undefined))];
    this.mark(new Set(ids.filter((id) => id !== undefined)));
  }

  private makeRow(): Row<PlacedRow> {
    const key = element("span", "key");
    const value = element("span");
    const root = element("button", "field", key, value);
    let shown: PlacedRow;
    root.addEventListener("click", (event) => {
      if (event.detail > 0) root.blur();
      if (!this.toggled.delete(shown.path)) this.toggled.add(shown.path);
      this.render();
    });
    for (const type of ["pointerenter", "pointerleave"]) {
      root.addEventListener(type, () => {
        this.pointedAt = type === "pointerenter" ? () => shown.entity : undefined;
        this.markEntities();
      });
    }
    const show = (row: PlacedRow): void => {
      shown = row;
      root.disabled = row.kind !== "group" && row.kind !== "entity";
      root.ariaExpanded = root.disabled ? null : String(row.open);
      root.classList.toggle("top", row.depth === 0);
      root.style.setProperty("--depth", String(row.depth));
      value.className = `value ${row.kind}`;
      setText(key, row.key);
      setText(value, row.text);
    };
    return { root, show };
  }
}
