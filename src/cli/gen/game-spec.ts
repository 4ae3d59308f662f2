// The spec of a game that lists `apis`, as its modules give it.
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { findGame } from "../../engine/game.js";
import { MANIFEST_FILE } from "../../engine/manifest.js";
import { withFreshApis } from "../../play/apis/fresh-apis.js";
import type { Spec } from "../../spec/model.js";
import { stemOf } from "../../spec/names.js";
import { UsageError } from "../usage.js";

/** These show no slot numbers, which each API counts for itself. */
const WITHOUT_SLOTS = ["dts", "pyi", "luals", "host", "markdown"];

/** `undefined` unless `paths`, or the working directory if there are none, is such a game. */
export async function gameSpec(
  paths: readonly string[],
  targets: readonly string[],
): Promise<{ spec: Spec; name: string } | undefined> {
  const [path = ".", ...others] = paths;
  const isManifest = basename(path) === MANIFEST_FILE;
  const file = isManifest ? path : join(path, MANIFEST_FILE);
  if (others.length > 0 || !existsSync(file) || !statSync(file).isFile()) return undefined;
  // A fault elsewhere in the manifest of a game with no APIs is none of this command's business.
  if (!isManifest && !readFileSync(file, "latin1").replaceAll("\0", "").includes("apis")) return undefined;
  const { apis = [], manifest } = await withFreshApis(await findGame(path));
  const [first] = manifest.apis ?? [];
  if (first === undefined) {
    if (isManifest) throw new UsageError(`${path} lists no apis. Leave it out to generate for the engine's own API.`);
    return undefined;
  }

  const slotted = targets.find((target) => !WITHOUT_SLOTS.includes(target));
  if (slotted && apis.length > 1) {
    throw new UsageError(`The target ${slotted} takes one API, and ${file} has ${apis.length}. Name a spec's file.`);
  }
  const interfaces = apis.flatMap(({ spec }) => spec.interfaces);
  const types = apis.flatMap(({ spec }) => spec.types);
  for (const declared of [interfaces, types]) {
    const twice = declared.find(({ name }, index) => declared.findIndex((each) => each.name === name) !== index);
    if (twice) throw new Error(`Two of the apis of ${file} declare "${twice.name}". Rename one.`);
  }
  return { spec: apis.length === 1 && apis[0] ? apis[0].spec : { interfaces, types }, name: stemOf(first) };
}
