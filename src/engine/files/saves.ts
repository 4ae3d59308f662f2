// The saves folder. The game's scripts share the saves at its top, and each guest has a folder inside it.
import type { Core } from "../../host/core.js";
import type { WritableFolder } from "../../host/platform.js";
import type { Copy, Stateful } from "../../host/state/copy.js";
import { SaveArea, type SaveStore } from "./save-area.js";
import { guestFolderName } from "./save-names.js";

export class Saves implements SaveStore, Stateful<number | undefined> {
  isRehearsal = false;
  hasSnapshot = false;
  /** By guest. It only grows, since an area remembers what its files held before each restore. */
  private readonly areas = new Map<string | undefined, SaveArea>();

  constructor(
    readonly core: Core,
    readonly folder: WritableFolder,
  ) {
    core.state.add(this);
  }

  ofCaller(): SaveArea {
    const guest = this.core.calls.current?.guest;
    const area = this.areas.get(guest) ?? new SaveArea(this, guest === undefined ? "" : guestFolderName(guest));
    this.areas.set(guest, area);
    return area;
  }

  save(copy: Copy): number | undefined {
    if (copy.isBrief) return undefined;
    this.hasSnapshot = true;
    copy.members(this.areas.values());
    return this.areas.size;
  }

  load(count: number | undefined): void {
    if (count !== undefined) for (const area of [...this.areas.values()].slice(count)) area.forgetWrites();
  }
}
