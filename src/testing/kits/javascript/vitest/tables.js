// The rows of `each` and `for`, and the name of each.
import { isObject } from "../host.js";
import { show } from "../show.js";

/** From an array, or from a tagged template whose first line names the columns. */
export function rowsOf(source, ...cells) {
  if (!Array.isArray(source)) throw new TypeError("each and for take an array, or a table in a template");
  if (!source.raw) return source;
  const columns = source[0].split("|").map((column) => column.trim());
  if (cells.length % columns.length > 0) throw new TypeError("the last row of this table is not full");
  return Array.from({ length: cells.length / columns.length }, (_, row) =>
    Object.fromEntries(columns.map((column, index) => [column, cells[row * columns.length + index]])),
  );
}

const asNumber = (convert) => (value) => show(typeof value === "bigint" ? value : convert(String(value)));
const FORMATS = {
  s: (value) => (typeof value === "string" ? value : show(value)),
  d: asNumber(Number),
  i: asNumber(Number.parseInt),
  f: asNumber(Number.parseFloat),
  j: (value) => JSON.stringify(value),
  o: show,
  O: show,
  c: () => "",
};

export function titleFor(template, row, index) {
  const items = Array.isArray(row) ? row : [row];
  let used = 0;
  return template.replace(/%([%#$sdifjoOc])|\$(\w+(?:\.\w+)*)/g, (mark, letter, path) => {
    if (letter) return { "%": "%", "#": index, $: index + 1 }[letter] ?? FORMATS[letter](items[used++]);
    const start = /^\d+$/.test(path) ? items : items[0];
    if (!isObject(start)) return mark;
    const value = path.split(".").reduce((object, key) => object?.[key], start);
    return typeof value === "string" ? `'${value}'` : show(value);
  });
}
