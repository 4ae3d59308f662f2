// Follows a page of the docs as its reader would, in a new folder with the package installed.
//
// A code block with title="PATH" is saved as that file. In a `console` block, each line that
// begins with "$ " is run, and must succeed and print the lines under it. A line "…" stands for any lines.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { commandPath } from "./command.js";
import { folderWith, projectRoot, writeFiles } from "./folders.js";

/** Gives the folder, and how many commands ran. */
export function followPage(page) {
  const folder = folderWith({ "package.json": '{ "type": "module" }' });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(projectRoot, join(folder, "node_modules/trestle-engine"), "junction");
  let commands = 0;
  for (const { info, path, body } of blocksOf(page)) {
    if (path) writeFiles(folder, { [path]: body });
    if (info !== "console") continue;
    for (const step of body.split(/^\$ /m).slice(1)) {
      const [command, ...lines] = step.trimEnd().split("\n");
      check(folder, command, lines);
      commands++;
    }
  }
  return { folder, commands };
}

/** The files that a page shows, by path. */
export function filesOfPage(page) {
  return Object.fromEntries(blocksOf(page).flatMap(({ path, body }) => (path ? [[path, body]] : [])));
}

function blocksOf(page) {
  const blocks = readFileSync(join(projectRoot, page), "utf8").matchAll(/^```(.*)\n([\s\S]*?)^```$/gm);
  return Array.from(blocks, ([, info, body]) => ({ info, body, path: info.match(/title="(.*)"/)?.[1] }));
}

function check(cwd, command, lines) {
  const real = command.replace(/^(npx )?trestle /, `node "${commandPath}" `);
  const { status, stdout, stderr } = spawnSync(real, {
    cwd,
    shell: true,
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: "0" },
  });
  assert.is(status, 0, `${command}\n${stdout}${stderr}`);
  const pattern = lines.map((line) => (line === "…" ? "(.*\n)*" : `${line.replace(/\W/g, "\\$&")}\n`)).join("");
  assert.match(stdout, new RegExp(`^${pattern}$`), `${command} printed:\n${stdout}`);
}
