// `trestle new`: its flags.
import { type Command, Option } from "commander";

/** Each has a folder of its name in templates/. `target` is that of `trestle gen` for its editor types. */
export const STARTERS = {
  lua: { main: "main.lua", test: "main_test.lua", target: "luals" },
  python: { main: "main.py", test: "test_main.py", target: "pyi" },
  js: { main: "main.js", test: "main.test.js", target: "dts" },
  ts: { main: "main.ts", test: "main.test.ts", target: "dts" },
} as const;

export type StarterName = keyof typeof STARTERS;

export function addNewCommand(program: Command): void {
  program
    .command("new")
    .summary("make a small game to start from")
    .description("Makes a small working game, with tests and editor types. It never overwrites a file.")
    .argument("<dir>", "the game's folder, which is made if it is not there")
    .addOption(new Option("--lang <name>", "the game's language").choices(Object.keys(STARTERS)).default("lua"))
    .addHelpText(
      "after",
      `
Examples:
  trestle new my-game
  trestle new my-game --lang python`,
    )
    .action(async (folder: string, { lang }: { lang: StarterName }) => {
      const { makeGame } = await import("./new/make-game.js");
      await makeGame(folder, lang);
    });
}
