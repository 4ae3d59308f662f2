// `trestle build`, from finding the game to saying what was written.
import { existsSync, realpathSync } from "node:fs";
import { relative, resolve } from "node:path";
import { platform } from "#platform";
import { findGame } from "../../engine/game.js";
import { MANIFEST_FILE } from "../../engine/manifest.js";
import { MEGABYTE } from "../../host/limits.js";
import { gameFiles, listOf } from "../../web/build/game-files.js";
import { OutputError, writeSite } from "../../web/build/output.js";
import { languagesOf, nativeNeeds, siteFiles } from "../../web/build/site-files.js";
import { inert, notice } from "../terminal.js";
import { UsageError } from "../usage.js";

export async function buildSite(path: string, out: string): Promise<void> {
  const game = await findGame(path);
  const needs = nativeNeeds(game);
  if (needs.length > 0) {
    throw new Error(
      `This game cannot be a site: ${needs.join(", and ")}. A browser cannot load native code. ` +
        `Take that out of ${MANIFEST_FILE}, or play the game with "trestle run".`,
    );
  }
  const output = relative(realPath(game.root ?? "."), realPath(out)).replaceAll("\\", "/");
  if (output === "") throw new UsageError("--out must not be the game's own folder. Try --out site");

  const { files, notes, warnings } = gameFiles(game, output);
  const { file } = platform.locate(path) ?? {};
  const site = await siteFiles(game, files, file === MANIFEST_FILE ? undefined : file, (warning) =>
    notice(inert(warning)),
  );
  try {
    writeSite(out, site);
  } catch (error) {
    throw error instanceof OutputError ? new UsageError(error.message) : error;
  }

  const megabytes = [...site.values()].reduce((sum, { length }) => sum + length, 0) / MEGABYTE;
  for (const line of [`Packed ${listOf([...files.keys()])}`, ...notes, ...warnings]) notice(inert(line));
  notice(`Wrote ${inert(out)}: ${megabytes.toFixed(1)} MB, with ${languagesOf(game).join(", ") || "no language"}`);
  notice("Copy that folder to any web host. To try it here, serve it with any file server.");
}

function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path);
}
