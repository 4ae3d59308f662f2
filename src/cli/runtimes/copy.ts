// Fills a folder for the option `runtimes`.
import { platform } from "#platform";
import { MEGABYTE } from "../../host/limits.js";
import { DiskFolder } from "../../platform/disk-folder.js";
import { runtimePath } from "../../platform/runtime-files.js";
import { ALL_NOTICES_FILE, allRuntimeNotices } from "../../web/build/licences.js";
import { RUNTIME_FILES } from "../../web/build/runtimes.js";
import { inert, notice } from "../terminal.js";
import { UsageError } from "../usage.js";

export async function copyRuntimes(out: string): Promise<void> {
  if (platform.locate(out)?.file !== undefined) throw new UsageError(`"${out}" is not a folder`);
  const folder = new DiskFolder(out);
  let bytes = 0;
  for (const specifier of RUNTIME_FILES) {
    const content = await platform.runtimeFile(specifier);
    folder.write(runtimePath(specifier), content);
    bytes += content.length;
  }
  folder.write(ALL_NOTICES_FILE, Buffer.from(await allRuntimeNotices(true)));
  notice(`Wrote ${inert(out)}: ${(bytes / MEGABYTE).toFixed(1)} MB. Copy them again whenever you upgrade Trestle.`);
}
