// `trestle debug`: its help.
import type { Command } from "commander";

/** The argument with which the adapter starts the game's process. */
export const DEBUG_CHILD = "--debug-child";

export function addDebugCommand(program: Command): void {
  program
    .command("debug")
    .summary("be an editor's debugger for a game or a test")
    .description(
      "Speaks the Debug Adapter Protocol on standard input and output. An editor starts it, and says what to launch.",
    )
    .addHelpText(
      "after",
      `
The launch request takes "program", which is a game or a test file, and "headless", "frames", "seed", "test",
"stopOnEntry", "noDebug", "cwd", "port", "open" and "saves".`,
    )
    .action(async () => {
      const { debugCommand } = await import("./debug/command.js");
      await debugCommand();
    });
}
