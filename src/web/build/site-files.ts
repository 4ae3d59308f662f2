// Makes the files of a site from a game, out of what the package ships.
import { realpathSync } from "node:fs";
import { basename, extname } from "node:path";
import { gzipSync } from "node:zlib";
import { platform } from "#platform";
import { languages } from "../../../bridges/languages.js";
import { FORMAT_NAMES, FORMATS, formatFile } from "../../engine/formats.js";
import type { Game } from "../../engine/game.js";
import { readBundled, readWorkerParts } from "../bundled.js";
import { pageDocument } from "../document.js";
import { type Download, packFiles, type SiteContents, TRANSLATED } from "../site/contents.js";
import { titleOf } from "../title.js";
import { licenceNotices, packagesAmong } from "./licences.js";
import { digestOf } from "./output.js";
import { formatNotice, RUNTIMES, type Runtime } from "./runtimes.js";
import { translateAll } from "./translations.js";

const ASSETS = "assets";
const DIGEST_CHARACTERS = 10;

/** A site cannot run a game that needs any of these. */
export function nativeNeeds({ manifest }: Game): string[] {
  const loaders = manifest.scripts.filter(({ options }) => options.permissions?.includes("plugins"));
  return [
    ...manifest.plugins.map((plugin) => `it lists the native plugin "${plugin}"`),
    ...loaders.map(({ path }) => `${path} has the permission to load native plugins`),
  ];
}

export function languagesOf({ manifest }: Game): string[] {
  const names = manifest.scripts.map(({ path }) => {
    const language = languages.find(({ endings }) => endings.includes(extname(path).toLowerCase()));
    if (!language) throw new Error(`Cannot tell the language of "${path}" from the ending of its name.`);
    return language.name;
  });
  return [...new Set(names)].sort();
}

/** By path, with index.html last. Names hold a digest, so that no browser mixes an old file into a new build. */
export async function siteFiles(
  game: Game,
  files: ReadonlyMap<string, Uint8Array>,
  script: string | undefined,
  warn: (message: string) => void,
): Promise<Map<string, Uint8Array>> {
  const site = new Map<string, Uint8Array>();
  const add = (name: string, content: Uint8Array): string => {
    const path = `${ASSETS}/${name.replace(/(?=\.\w+$)/, `-${digestOf(content).slice(0, DIGEST_CHARACTERS)}`)}`;
    site.set(path, content);
    return path;
  };
  // Not ".gz", which some hosts send as an encoding and others as a type.
  const addPacked = (name: string, content: Uint8Array): Download => {
    const packed = gzipSync(content);
    return { url: add(`${name}.bin`, packed), bytes: packed.length };
  };

  const runtimeFiles: Record<string, Download> = {};
  const runtimes: Runtime[] = [];
  for (const language of languagesOf(game)) {
    const runtime = RUNTIMES[language];
    if (!runtime) throw new Error(`A site cannot carry ${language} scripts.`);
    runtimes.push(runtime);
    for (const specifier of runtime.files) {
      const name = `${language}-${basename(specifier).replaceAll(".", "-")}`;
      runtimeFiles[specifier] = addPacked(name, await platform.runtimeFile(specifier));
    }
  }

  const formats: Record<string, string> = {};
  for (const name of FORMAT_NAMES.filter((each) => [...files.values()].some(FORMATS[each].recognises))) {
    const script = await platform.runtimeFile(formatFile(name));
    formats[formatFile(name)] = add(`${name}.txt`, script);
    runtimes.push(formatNotice(name, script));
  }

  const worker = readWorkerParts();
  const parts = [worker.engine, ...runtimes.flatMap(({ part }) => worker.optional[part] ?? [])];
  for (const name of parts.flatMap((part) => part.files)) site.set(`${ASSETS}/${name}`, readBundled(name));
  const licences = [...new Set(parts.flatMap((part) => part.licences))];
  const apis = game.manifest.apis && (await (await import("./api-bundle.js")).bundleApis(game));
  const packages = new Set([...(apis?.packages ?? []), ...packagesAmong(realpathSync(game.root ?? "."), files.keys())]);
  site.set("licences.txt", Buffer.from(licenceNotices(runtimes, licences, [...packages], warn)));

  const title = titleOf(game);
  const packed = new Map(files);
  const translated = languagesOf(game).includes("javascript")
    ? await translateAll(game.folder, files.keys(), warn)
    : {};
  if (Object.keys(translated).length > 0) packed.set(TRANSLATED, Buffer.from(JSON.stringify(translated)));
  const pack = addPacked("game", Buffer.concat(packFiles(packed)));
  const contents: SiteContents = {
    title,
    script,
    game: pack,
    apis: apis && add("apis.js", apis.code),
    runtimeFiles,
    formats,
  };
  const page = pageDocument({
    title,
    script: add("site.js", readBundled("site.js")),
    styles: add("site.css", readBundled("site.css")),
    icon: add("icon.svg", readBundled("icon.svg")),
    site: {
      worker: `${ASSETS}/${worker.entry}`,
      contents: JSON.stringify(contents),
      hasHeader: game.manifest.site?.header ?? true,
    },
  });
  return site.set("index.html", Buffer.from(page));
}
