// Scratch folders that go away with the test process.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const projectRoot = join(import.meta.dirname, "../..");

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "trestle-test-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Writes `{ "path/in/folder": textOrBytes }`. */
export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** A new folder that holds these files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, "game-"));
  writeFiles(folder, files);
  return folder;
}
