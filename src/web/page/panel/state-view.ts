// Each script's `engine.state`, as a tree that folds.
import type { StateRow } from "../../protocol.js";
import { byId, element, type Row, rowsIn, setText } from "../dom.js";

type PlacedRow = StateRow & { readonly path: string; readonly open: boolean };

/** Scripts and their own fields show at first. */
const OPEN_DEPTH = 1;

export function stateView(): (rows: readonly StateRow[]) => void {
  const toggled = new Set<string>();
  let latest: readonly StateRow[] = [];
  const showRows = rowsIn(byId("state-view"), makeRow);

  function render(): void {
    const parents: PlacedRow[] = [];
    const visible: PlacedRow[] = [];
    for (const row of latest) {
      parents.length = row.depth;
      const path = `${parents.at(-1)?.path ?? ""}\0${row.key}`;
      const placed = { ...row, path, open: row.depth < OPEN_DEPTH !== toggled.has(path) };
      if (parents.every(({ open }) => open)) visible.push(placed);
      parents.push(placed);
    }
    showRows(visible);
  }

  function makeRow(): Row<PlacedRow> {
    const key = element("span", "key");
    const value = element("span");
    const root = element("button", "field", key, value);
    let path = "";
    root.addEventListener("click", (event) => {
      if (event.detail > 0) root.blur();
      if (!toggled.delete(path)) toggled.add(path);
      render();
    });
    const show = (row: PlacedRow): void => {
      path = row.path;
      root.disabled = row.kind !== "group";
      root.ariaExpanded = root.disabled ? null : String(row.open);
      root.classList.toggle("top", row.depth === 0);
      root.style.setProperty("--depth", String(row.depth));
      value.className = `value ${row.kind}`;
      setText(key, row.key);
      setText(value, row.text);
    };
    return { root, show };
  }

  return (rows) => {
    latest = rows;
    render();
  };
}
