// `trestle gen`: bindings, editor types and reference docs from a spec.
import type { Command } from "commander";
import { TARGETS } from "../generate/targets.js";
import type { GenOptions } from "./gen/generate.js";

const EXAMPLES = `
Examples:
  trestle gen --target dts,pyi,luals --out types         editor types for the engine's own API
  trestle gen my-game --target luals --out my-game/types the same, with the apis of its game.toml
  trestle gen calc.idl --target dts,markdown --out gen   yours and the engine's, and your reference
  trestle gen calc.idl --target dts --out gen --check    in CI: fail if stale or if the API broke

Exit status: 0 success, 1 a bad spec or a failed check, 2 wrong usage.`;

/** An option that takes a list with commas, and may be given again. */
function collect(list: string, earlier: string[] = []): string[] {
  return [...earlier, ...list.split(",").map((item) => item.trim())].filter(Boolean);
}

export function addGenCommand(program: Command): void {
  const targets = Object.entries(TARGETS).map(([name, { summary }]) => `  ${name.padEnd(10)}${summary}`);
  program
    .command("gen")
    .summary("make bindings, editor types and docs from a spec")
    .description("Makes bindings, editor types and reference docs from a spec, and keeps its lock of slot numbers.")
    .argument(
      "[spec...]",
      "IDL files, annotated C or C++ headers, JSON, a folder, or a game that lists apis (default: the engine's own API, and those of the game here)",
    )
    .option("--target <names>", "what to generate, with commas between", collect)
    .option("--out <dir>", "the folder to write to")
    .option("--check", "write nothing; fail if a file is stale or the spec breaks its lock")
    .option("--accept-breaking", "record breaking changes in the lock")
    .option("--lock <file>", "the lock of slot numbers (default: NAME.lock, or slots.lock for several files)")
    .option("--no-lock", "number the slots in the order of declaration")
    .option("--name <name>", "the name of the generated files (default: that of the spec's file or folder)")
    .option("--interfaces <names>", "the built-in interfaces to keep in editor types (default: all)", collect)
    .addHelpText("after", `\nTargets:\n${targets.join("\n")}\n${EXAMPLES}`)
    .action(async (specs: string[], options: GenOptions) => {
      process.exitCode = await (await import("./gen/generate.js")).generate(specs, options);
    });
}
