// For work that must not stop half way.

/** Runs `action` on every item, even after it has thrown for one. Then it throws the first failure. */
export function runAll<Item>(items: readonly Item[], action: (item: Item, index: number) => void): void {
  const failures: unknown[] = [];
  for (const [index, item] of items.entries()) {
    try {
      action(item, index);
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
