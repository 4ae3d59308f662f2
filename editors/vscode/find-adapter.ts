// Finds the `trestle` that a game runs with: the project's own, or else the one on the PATH.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { isFile, upwards } from "./paths.js";

const PACKAGE = "trestle-engine";
const HELP_MS = 60_000;

export interface Adapter {
  readonly command: string;
  readonly args: string[];
}

export interface System {
  readonly path: string;
  readonly isWindows: boolean;
}

/** The project is looked for at each of `places` and above it. */
export function findAdapter(
  places: readonly string[],
  system: System = { path: process.env.PATH ?? "", isWindows: process.platform === "win32" },
): Adapter {
  const folders = places.flatMap(upwards).flatMap((folder) => [join(folder, "node_modules", PACKAGE), folder]);
  const script = folders.map(commandOf).find(Boolean);
  if (!script) {
    const command = onPath("trestle", system);
    if (command) return { command, args: ["debug"] };
    throw new Error(
      `There is no trestle in node_modules at or above ${places[0]}, nor on the PATH. ` +
        `Install ${PACKAGE} in the project with npm, and start again.`,
    );
  }
  if (!isFile(script)) throw new Error(`${script} has not been built. Run "npm install" in the project.`);
  // Given just "node", VS Code would take its own, which is not the one that plugins and apis were installed for.
  const node = onPath("node", system);
  if (node) return { command: node, args: [script, "debug"] };
  throw new Error("Trestle needs Node.js, which is not on VS Code's PATH. Install it, and restart VS Code.");
}

/** Of an adapter that ends at once, VS Code says only that it has ended. */
export function checkAdapter({ command, args }: Adapter): Promise<void> {
  const shell = command.endsWith(".cmd");
  const options = { shell, timeout: HELP_MS, windowsHide: true };
  return new Promise((resolve, reject) => {
    execFile(shell ? `"${command}"` : command, [...args, "--help"], options, (error, stdout, stderr) => {
      if (/Debug\s+Adapter\s+Protocol/.test(stdout)) return resolve();
      const why = error ? `failed: ${(stderr.trim() || error.message).slice(0, 500)}` : "has no debugger.";
      const advice = `Install the latest ${PACKAGE} in the project, with a Node.js that it supports.`;
      reject(new Error(`"${[command, ...args].join(" ")}" ${why}\n${advice}`));
    });
  });
}

/** The script of the command, if this folder is the package. */
function commandOf(folder: string): string | undefined {
  try {
    const { name, bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return name === PACKAGE ? join(folder, bin.trestle) : undefined;
  } catch {
    return undefined;
  }
}

/** On Windows, npm also writes a file with no extension, which is for other shells and cannot be started. */
function onPath(name: string, { path, isWindows }: System): string | undefined {
  const names = isWindows ? [`${name}.exe`, `${name}.cmd`] : [name];
  const folders = isWindows ? path.replaceAll('"', "").split(";") : path.split(":");
  return folders.flatMap((folder) => (isAbsolute(folder) ? names.map((each) => join(folder, each)) : [])).find(isFile);
}
