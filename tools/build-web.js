// Bundles the page, and the worker of a built site, into dist/web/. `trestle build` only copies from there.
// The worker is made from dist/, which must be built first.
import { copyFileSync, cpSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { licenceOf, packagesOf } from "./licences.js";

const OUT = "dist/web";
const PAGE = "src/web/page";
const WORKER = "dist/src/web/site/worker.js";
/**
 * Where what only some games need begins: a bridge. The match names the part. JavaScript's outline is
 * only for reloading and the debuggees are only for a debugger, so no site asks for those.
 */
const OPTIONAL =
  /(?<=^dist\/bridges\/)\w+(\/debug(?=\/debuggee\.js$)|(?=\/bridge\.js$))|(?<=quickjs\/reload\/)outline(?=\/parse\.js$)/;

const shared = { bundle: true, format: "esm", target: "es2023", minify: true, outdir: OUT };

export async function buildWeb() {
  const [{ metafile }] = await Promise.all([
    build({
      ...shared,
      entryPoints: [WORKER],
      entryNames: "[name]-[hash]",
      splitting: true,
      metafile: true,
      // Messages show the names of the host's classes.
      keepNames: true,
    }),
    build({
      ...shared,
      entryPoints: ["live.ts", "site.ts", "styles/live.css", "styles/site.css"].map((file) => `${PAGE}/${file}`),
      entryNames: "[name]",
    }),
  ]);
  copyFileSync(`${PAGE}/icon.svg`, `${OUT}/icon.svg`);
  cpSync("src/web/build/licence-texts", OUT, { recursive: true });
  writeFileSync(`${OUT}/worker.json`, JSON.stringify(partsOf(metafile.outputs), null, 1));
}

/** Which files the engine needs, and which each optional part. */
function partsOf(outputs) {
  const optionalName = (file) => OPTIONAL.exec(outputs[file].entryPoint ?? "")?.[0];
  const partFrom = (entry) => {
    const files = new Set([entry]);
    for (const file of files) {
      for (const { path, external } of outputs[file].imports) if (!external && !optionalName(path)) files.add(path);
    }
    const inputs = [...files].flatMap((file) => Object.keys(outputs[file].inputs));
    const packages = packagesOf(inputs);
    return { files: [...files].map((file) => basename(file)), licences: [".", ...packages].map(copyLicence) };
  };
  const all = Object.keys(outputs);
  const entry = all.find((file) => outputs[file].entryPoint === WORKER);
  return {
    entry: basename(entry),
    engine: partFrom(entry),
    optional: Object.fromEntries(all.filter(optionalName).map((file) => [optionalName(file), partFrom(file)])),
  };
}

function copyLicence(folder) {
  const { name, text, isWhole } = licenceOf(folder);
  if (!isWhole) throw new Error(`${name} has no licence file, and a site must carry the full text.`);
  const target = `licence-${name.replace(/\W/g, "_")}.txt`;
  writeFileSync(join(OUT, target), text);
  return target;
}
