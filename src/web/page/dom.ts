// Makes and updates elements. Text is only ever set as text, so nothing that a game says becomes markup.

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element #${id}`);
  return found as Found;
}

/** Leaves text that has not changed alone, so that a selection in it survives. */
export function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

export interface Row<Item> {
  readonly root: HTMLElement;
  show(item: Item): void;
}

/** Gives a function that shows a list in `parent`. Rows are reused by position, so they keep focus and clicks. */
export function rowsIn<Item>(parent: HTMLElement, makeRow: () => Row<Item>): (items: readonly Item[]) => void {
  const rows: Row<Item>[] = [];
  return (items) => {
    for (const row of rows.splice(items.length)) row.root.remove();
    items.forEach((item, index) => {
      rows[index] ??= makeRow();
      const row = rows[index];
      if (!row.root.parentNode) parent.append(row.root);
      row.show(item);
    });
  };
}

export function isTyping({ target }: Event): boolean {
  return target instanceof Element && target.matches("textarea, select");
}
