// The folder of a host under the plugin.
import { isTypeScript } from "../../bridges/quickjs/resolve.js";
import { GivenFiles } from "../engine/given-files.js";
import type { Pack } from "./pack.js";
import { NO_COMPILER } from "./protocol.js";

export class PageFiles extends GivenFiles {
  constructor(
    files: Pack["files"],
    private readonly hasCompiler: boolean,
  ) {
    super(files);
  }

  /** It refuses in development too, so that the fault is not first seen in a build. */
  override set(path: string, content: string | Uint8Array | undefined): void {
    if (!this.hasCompiler && content !== undefined && isTypeScript(path)) {
      throw new Error(`Cannot set "${path}". ${NO_COMPILER}`);
    }
    super.set(path, content);
  }

  /** Takes what has changed on disk, and gives those paths. */
  take({ files, removed }: Pack): string[] {
    for (const path of removed) if (this.kind(path) === "file") super.set(path, undefined);
    for (const [path, content] of Object.entries(files)) super.set(path, content);
    return [...removed, ...Object.keys(files)];
  }
}
