// `trestle build`: its flags.
import type { Command } from "commander";

export function addBuildCommand(program: Command): void {
  program
    .command("build")
    .summary("write a game as a static web site")
    .description(
      "Writes a site that runs the whole game in a browser, from any plain file host. It publishes the files in the " +
        "game's folder, but for tests, hidden files, editors' files and what [site] in game.toml excludes.",
    )
    .argument("[path]", "a game's folder, or a single script", ".")
    .requiredOption("--out <dir>", "the site's folder; only files of an earlier build are replaced in it")
    .addHelpText(
      "after",
      `
Example:
  trestle build my-game --out site

Exit status: 0 success, 1 the game cannot be a site, 2 wrong usage.`,
    )
    .action(async (path: string, { out }: { out: string }) => {
      const { buildSite } = await import("./build/build-site.js");
      await buildSite(path, out);
    });
}
