// Keeps many maps within one budget. What they hold can be made again, so when it is spent they are all emptied.

export class Cache {
  private readonly maps = new Set<Map<unknown, unknown>>();
  private bytes = 0;

  constructor(private readonly budget: number) {}

  put<Key, Value>(map: Map<Key, Value>, key: Key, value: Value, bytes: number): Value {
    if (this.bytes + bytes > this.budget) {
      for (const each of this.maps) each.clear();
      this.maps.clear();
      this.bytes = 0;
    }
    if (map.size === 0) this.maps.add(map);
    this.bytes += bytes;
    map.set(key, value);
    return value;
  }
}
