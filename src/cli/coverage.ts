// `trestle coverage`: its flags.
import type { Command } from "commander";

export function addCoverageCommand(program: Command): void {
  program
    .command("coverage")
    .summary("merge the coverage of several test runs")
    .description("Merges what `trestle test --coverage` has written, such as for each shard, and prints the table.")
    .argument("<paths...>", "folders that hold an lcov.info, or such files")
    .option("--out <dir>", "write the merged lcov.info to this folder")
    .addHelpText(
      "after",
      `
Example:
  trestle coverage shard-1 shard-2 --out coverage

Exit status: 0 success, 1 they cannot be merged, 2 wrong usage.`,
    )
    .action(async (paths: string[], { out }: { out?: string }) => {
      (await import("./coverage/merge.js")).mergeCoverage(paths, out);
    });
}
