// Builds dist/: one module for each source file, the folders that ship as text, and the bundles.
// With --types it also writes the type declarations.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { build } from "esbuild";
import { buildCommand } from "./build-command.js";
import { buildCompiler } from "./build-compiler.js";
import { buildExtension } from "./build-extension.js";
import { buildFormats } from "./build-formats.js";
import { buildWeb } from "./build-web.js";

process.chdir(join(import.meta.dirname, ".."));

const filesIn = (folder) =>
  existsSync(folder)
    ? readdirSync(folder, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && !entry.parentPath.includes("__pycache__"))
        .map((entry) => join(entry.parentPath, entry.name).replaceAll("\\", "/"))
        .sort()
    : [];

/** Writes dist/FOLDER.files.js, so that a bundler or a browser needs no file system to read it. */
function embed(folder) {
  const files = filesIn(folder).map((file) => [
    relative(folder, file).replaceAll("\\", "/"),
    readFileSync(file, "utf8"),
  ]);
  const target = `dist/${folder}.files.js`;
  mkdirSync(dirname(target), { recursive: true });
  const text = JSON.stringify(Object.fromEntries(files), null, 1);
  const digest = createHash("sha256").update(text).digest("hex");
  writeFileSync(target, `export default ${text};\nexport const digest = "${digest}";\n`);
}

rmSync("dist", { recursive: true, force: true });

const sources = [...filesIn("src"), ...filesIn("bridges")];
await build({
  entryPoints: sources.filter(
    (file) => /(?<!\.d)\.ts$/.test(file) && !/\/(sandbox|kits|typescript\/compiler)\/|^src\/formats\//.test(file),
  ),
  outdir: "dist",
  outbase: ".",
  format: "esm",
  target: "es2023",
});

embed("api-spec");
embed("templates");
for (const language of ["lua", "python", "javascript"]) embed(`src/testing/kits/${language}`);
embed("src/generate/javascript");
embed("src/generate/native/templates");
embed("src/generate/stubs");
for (const folder of new Set(sources.flatMap((file) => file.match(/^.*\/sandbox(?=\/)/) ?? []))) embed(folder);

await Promise.all([buildCompiler(), buildFormats(), buildExtension()]);
await Promise.all([buildWeb(), buildCommand()]);

if (process.argv.includes("--types")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--emitDeclarationOnly", "--noCheck"], {
    stdio: "inherit",
  });
  rmSync("dist/editors", { recursive: true }); // nothing imports the extension
}
