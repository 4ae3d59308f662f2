// The game's own APIs in a site, from the module that the build made of them.
import { importApis } from "../../engine/game-apis.js";
import type { Manifest } from "../../engine/manifest.js";
import type { Api } from "../../host/api.js";
import type { Folder } from "../../host/platform.js";
import { shareLibrary } from "../../play/apis/library.js";

export async function siteApis(bundle: URL, manifest: Manifest, folder: Folder): Promise<Api[]> {
  shareLibrary();
  const { default: importers } = await import(bundle.href);
  return importApis(manifest, folder, (_, index) => importers[index]());
}
