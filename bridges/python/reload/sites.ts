// The host counts sites on through every restore. A number takes room in Python, and so moves the objects that are
// made after it. The instance therefore has numbers of its own, in the order in which it is told of the sites.
import { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../../src/host/state/copy.js";

export class Sites {
  private readonly numbers = new VersionedMap<number, number>();
  private readonly sites = new VersionedMap<number, number>();

  numberOf(site: number): number {
    const known = this.numbers.get(site);
    if (known) return known;
    const number = this.sites.size + 1;
    this.sites.set(number, site);
    return this.numbers.set(site, number);
  }

  sitesOf(numbers: readonly number[]): number[] {
    return numbers.map((number) => this.sites.get(number) ?? 0);
  }

  save(copy: Copy): void {
    copy.add(this.numbers);
    copy.add(this.sites);
  }
}
