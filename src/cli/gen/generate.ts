// What `trestle gen` does: read the spec, hold it against its lock, then write the outputs or check them.
import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { checkInterfaceNames } from "../../engine/options.js";
import { engineSpec, engineSpecWith, isEngineSpec } from "../../engine/spec.js";
import { breakingChanges } from "../../generate/breaking.js";
import { lockText } from "../../generate/lock.js";
import type { Target, TargetInput } from "../../generate/targets.js";
import { TARGETS } from "../../generate/targets.js";
import { messageOf } from "../../host/errors.js";
import { nativeSpec } from "../../spec/grown-structs.js";
import { inputKind, parseInputs } from "../../spec/inputs.js";
import { type Lock, readLock } from "../../spec/lock.js";
import type { Spec } from "../../spec/model.js";
import { ROOT_INTERFACE } from "../../spec/model.js";
import { didYouMean } from "../../spec/suggest.js";
import { inert, painterFor } from "../terminal.js";
import { EXIT, UsageError } from "../usage.js";
import { gameSpec } from "./game-spec.js";
import { stateOf, writeOutput } from "./outputs.js";
import { readSource, SpecFiles, shownPath } from "./sources.js";

export interface GenOptions {
  target?: string[];
  out?: string;
  check?: boolean;
  acceptBreaking?: boolean;
  lock?: string | false;
  name?: string;
  interfaces?: string[];
}

const say = (line: string): void => void process.stdout.write(`${inert(line)}\n`);

function complain(level: "error" | "warning", line: string): void {
  process.stderr.write(`${painterFor(process.stderr)(level === "error" ? "red" : "yellow", level)} ${inert(line)}\n`);
}

/** Gives the exit status. */
export async function generate(paths: readonly string[], options: GenOptions): Promise<number> {
  const targets = checkOptions(paths, options);
  const engine = builtInSpec(options.interfaces);
  const game = await gameSpec(paths, options.target ?? []);
  if (game && (options.lock || targets.length === 0)) {
    throw new UsageError("A lock belongs to a spec's file, and this is a game with apis. Name that file.");
  }
  const files = paths.length > 0 && !game ? new SpecFiles(paths) : undefined;
  const lockFile = options.lock === false ? undefined : (options.lock ?? files?.defaultLock());
  const lock = lockFile && existsSync(lockFile) ? readLock(readSource(lockFile)) : undefined;
  const spec = files ? await specOf(files, lock) : (game?.spec ?? engine);
  if (spec.interfaces.length + spec.types.length === 0) {
    throw new Error(
      `${paths.join(", ") || "This game"} declares nothing. Start with: interface calc { fn add(a: f64, b: f64) -> f64; }`,
    );
  }

  const out = options.out ?? ".";
  const isEngine = spec.interfaces.some(({ name }) => name === ROOT_INTERFACE);
  const input: TargetInput = {
    spec,
    name: options.name ?? (isEngine ? undefined : (files ?? game)?.name) ?? ROOT_INTERFACE,
    engine: isEngine ? undefined : engine,
    headers: files?.sources.flatMap(({ file }) =>
      inputKind(file) === "header" ? [relative(out, file).replaceAll("\\", "/")] : [],
    ),
  };
  const outputs = new Map<string, string>();
  for (const target of targets) {
    for (const [file, text] of Object.entries(await target.generate(input)))
      outputs.set(shownPath(join(out, file)), text);
  }
  const clash = [...outputs.keys()].find((file) => files?.read.has(file));
  if (clash)
    throw new UsageError(`${clash} is part of the spec, and would be overwritten. Choose another --out or --name.`);

  const broken = lock ? breakingChanges(nativeSpec(spec), lock) : [];
  for (const { message } of broken) complain(options.check ? "error" : "warning", `breaking change in ${message}`);
  const isBroken = broken.length > 0 && !options.acceptBreaking;
  if (isBroken) {
    const advice = "Undo that, or run trestle gen with --accept-breaking.";
    complain(
      options.check ? "error" : "warning",
      `The spec breaks ${lockFile}${options.check ? "" : ", so --check will fail"}. ${advice}`,
    );
  }
  // Checked on its own, a lock that only lacks additions passes.
  if (lockFile && !(options.check && lock && targets.length === 0)) {
    outputs.set(
      shownPath(lockFile),
      lockText(nativeSpec(spec), lock, new Set(isBroken ? broken.map(({ key }) => key) : [])),
    );
  }
  if (options.check) return check(outputs, isBroken);
  write(outputs, lockFile && shownPath(lockFile));
  return 0;
}

/** The engine's own files do not say which of their structs have grown. */
async function specOf({ sources, include }: SpecFiles, lock: Lock | undefined): Promise<Spec> {
  return isEngineSpec(sources) ? engineSpec() : parseInputs(sources, { lock, include });
}

function check(outputs: ReadonlyMap<string, string>, isBroken: boolean): number {
  let passes = !isBroken;
  for (const [file, text] of outputs) {
    const state = stateOf(file, text);
    if (state !== "current") complain("error", `${file} is ${state}. Run the same command without --check.`);
    passes &&= state === "current";
  }
  if (passes) say("Nothing is stale, and nothing breaks the lock.");
  return passes ? 0 : EXIT.failure;
}

/** The lock goes first: no output may have slot numbers that it lacks. */
function write(outputs: ReadonlyMap<string, string>, lockFile: string | undefined): void {
  for (const [file, text] of [...outputs].sort(([a], [b]) => Number(b === lockFile) - Number(a === lockFile))) {
    if (stateOf(file, text) === "current") {
      say(`unchanged ${file}`);
      continue;
    }
    const backup = writeOutput(
      file,
      text,
      file === lockFile ? "Use --lock FILE or --no-lock." : "Choose another --out.",
    );
    if (backup) complain("warning", `${file} was not a generated file. It is now ${backup}.`);
    say(`wrote ${file}`);
  }
}

function checkOptions(paths: readonly string[], options: GenOptions): Target[] {
  const { target: names = [], out, check, acceptBreaking, lock, name } = options;
  const known = Object.keys(TARGETS);
  const choices = `The targets are ${known.join(", ")}.`;
  const unknown = names.find((given) => !known.includes(given));
  const isLockOnly = (check || acceptBreaking) && paths.length > 0 && lock !== false && out === undefined;
  if (unknown) throw new UsageError(`There is no target "${unknown}".${didYouMean(unknown, known)} ${choices}`);
  if (names.length === 0 && !isLockOnly) throw new UsageError(`Say what to generate with --target. ${choices}`);
  if (names.length > 0 && !out) throw new UsageError("Say which folder to write to with --out.");
  if (check && acceptBreaking) throw new UsageError("--check writes nothing, so it cannot go with --accept-breaking.");
  if (lock && paths.length === 0) throw new UsageError("--lock needs a spec: the engine's own API has its own lock.");
  if (name !== undefined && !/^[A-Za-z]\w*$/.test(name)) {
    throw new UsageError("--name takes letters, digits and underscores, a letter first.");
  }
  return [...new Set(names)].map((given) => TARGETS[given] as Target);
}

function builtInSpec(interfaces: readonly string[] | undefined): Spec {
  if (!interfaces) return engineSpec();
  try {
    checkInterfaceNames(
      "--interfaces",
      interfaces,
      engineSpec().interfaces.map(({ name }) => name),
    );
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
  return engineSpecWith([ROOT_INTERFACE, ...interfaces]);
}
