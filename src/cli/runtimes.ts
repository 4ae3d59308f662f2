// `trestle runtimes`: its argument.
import type { Command } from "commander";

export function addRuntimesCommand(program: Command): void {
  program
    .command("runtimes")
    .summary("copy the languages' binaries, for a bundle")
    .description(
      "Copies the binaries of Lua, Python and JavaScript, and the TypeScript compiler, which a bundler such as esbuild leaves behind. " +
        "Give a host that folder as its option `runtimes`.",
    )
    .argument("<dir>", "the folder to copy them to")
    .addHelpText(
      "after",
      `
Example:
  trestle runtimes dist/runtimes

Exit status: 0 success, 1 they cannot be copied, 2 wrong usage.`,
    )
    .action(async (folder: string) => (await import("./runtimes/copy.js")).copyRuntimes(folder));
}
