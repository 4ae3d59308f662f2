// What an edit to game.toml means for a game that is running.
import { MANIFEST_FILE, type Manifest, ManifestError, scriptName } from "../engine/manifest.js";
import type { ReloadRule } from "../engine/options.js";
import { ScriptError } from "../host/errors.js";

/** It does for a new size, rate, reload rule, list of plugins or APIs, or order. */
export function needsNewHost(before: Manifest, after: Manifest): boolean {
  const frame = (each: Manifest): unknown => [
    each.width,
    each.height,
    each.stepsPerSecond,
    ruleOf(each),
    each.plugins,
    each.apis,
  ];
  const has = namesOf(after);
  const staying = namesOf(before).filter((name) => has.includes(name));
  return !same(frame(before), frame(after)) || !same(staying, has.slice(0, staying.length));
}

export function ruleOf({ reload = "keep" }: Manifest): ReloadRule {
  return reload;
}

export function namesOf({ scripts }: Manifest): string[] {
  return scripts.map(scriptName);
}

export function manifestProblem(cause: unknown): ScriptError {
  const line = cause instanceof ManifestError ? cause.line : undefined;
  const message = (cause as Error).message.replace(/^game\.toml(:\d+)?: /, "");
  return new ScriptError(message, MANIFEST_FILE, [{ file: MANIFEST_FILE, line }]);
}

export function same(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
