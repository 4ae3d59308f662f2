// The engine of a built site. It loads the game, then plays it for its one page.
import type { EngineHost } from "../../engine/create-host.js";
import { hostFor, loadInto } from "../../engine/game.js";
import { type Manifest, readManifest } from "../../engine/manifest.js";
import { MAX_SEED } from "../../engine/options.js";
import { messageOf, ScriptError } from "../../host/errors.js";
import { MEGABYTE } from "../../host/limits.js";
import { MemoryFolder } from "../../host/memory-folder.js";
import { platform } from "../../platform/browser.js";
import { Feed } from "../feed/feed.js";
import { describeProblem } from "../feed/problems.js";
import type { PageMessage, WorkerMessage } from "../protocol.js";
import { siteApis } from "./apis.js";
import { type LoadMessage, TRANSLATED, unpackFiles } from "./contents.js";
import { downloadAll, downloadTexts, type Packed } from "./download.js";
import { type KeptSaves, openKeptSaves } from "./kept-saves.js";

/** Of the progress bar. Starting the scripts has the rest. */
const DOWNLOAD_SHARE = 0.7;

interface LoadedGame {
  readonly host: EngineHost;
  readonly manifest: Manifest;
  readonly saves: KeptSaves;
}

function post(message: WorkerMessage): void {
  postMessage(message, { transfer: "bytes" in message ? [message.bytes.buffer] : [] });
}

async function load({ site, page }: LoadMessage): Promise<LoadedGame> {
  const megabytes = (bytes: number): string => (bytes / MEGABYTE).toFixed(1);
  const [formats, [pack, ...binaries]] = await Promise.all([
    downloadTexts(site.formats, page),
    downloadAll([site.game, ...Object.values(site.runtimeFiles)], page, (done, total) => {
      const label = `Loading ${megabytes(done)} of ${megabytes(total)} MB`;
      post({ type: "progress", label, fraction: (DOWNLOAD_SHARE * done) / total });
    }),
  ]);
  platform.runtimeTextAtOnce = (specifier) => {
    const text = formats.get(specifier);
    if (text === undefined) throw new Error(`This site was built without ${specifier}`);
    return text;
  };
  platform.runtimeFile = async (specifier) => {
    const binary = binaries[Object.keys(site.runtimeFiles).indexOf(specifier)];
    if (!binary) throw new Error(`This site was built without ${specifier}`);
    return binary();
  };

  const { [TRANSLATED]: translated, ...files } = unpackFiles(await (pack as Packed)());
  const folder = new MemoryFolder(files);
  const manifest = await readManifest(folder, site.script);
  const apis = site.apis === undefined ? [] : await siteApis(new URL(site.apis, page), manifest, folder);
  const saves = await openKeptSaves(page, (message) =>
    host.engine.core.errors.report(new ScriptError(message, "saves")),
  );
  const host: EngineHost = hostFor(
    { root: undefined, folder, manifest, apis },
    {
      seed: seedIn(page),
      reload: "rerun", // a site never reloads, so its scripts need not load for it
      onLog: ({ level, message }) => console[level](message),
      onError: ({ stack }) => console.error(stack),
    },
    { saves, translated: translated ? JSON.parse(new TextDecoder().decode(translated)) : {} },
  );
  for (const [index, script] of manifest.scripts.entries()) {
    const fraction = DOWNLOAD_SHARE + ((1 - DOWNLOAD_SHARE) * index) / manifest.scripts.length;
    post({ type: "progress", label: `Starting ${script.path}`, fraction });
    await loadInto(host, { ...manifest, scripts: [script] }, {});
  }
  return { host, manifest, saves };
}

function seedIn(page: string): number | undefined {
  const text = new URL(page).searchParams.get("seed");
  if (text === null) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= MAX_SEED) return Number(text);
  throw new Error(`The seed in the address must be a whole number from 0 to ${MAX_SEED}.`);
}

async function play({ host, manifest, saves }: LoadedGame, title: string): Promise<void> {
  const { folder } = host.engine.core.options;
  const feed: Feed = new Feed({
    host,
    title,
    manifest,
    step() {
      // A player who looks away does not lose.
      if (viewer.visible) host.step();
      return viewer.visible;
    },
    report() {
      viewer.offer("report", () => ({
        type: "report",
        problems: host.errors.map((error) => describeProblem(error, folder)),
      }));
    },
  });
  const viewer = feed.join(post);
  const listening = new AbortController();
  const take = ({ data }: MessageEvent<PageMessage>): void =>
    data.type === "restart" ? listening.abort() : feed.take(viewer, data);
  addEventListener("message", take, listening);
  await feed.play(() => host.quitting || listening.signal.aborted);
  listening.abort();
  host.dispose();
  await saves.stored();
  post({ type: "closed" });
}

async function start({ data }: MessageEvent<LoadMessage>): Promise<void> {
  try {
    await play(await load(data), data.site.title);
  } catch (error) {
    post({ type: "failed", message: messageOf(error) });
  }
}

addEventListener("message", start, { once: true });
