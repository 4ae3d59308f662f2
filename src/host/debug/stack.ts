// One stack for all the scripts that are running.
import type { Script } from "../script.js";
import type { DebugFrame, DebugValue, Members, Variable } from "./frames.js";
import type { ScriptWatch } from "./script-watch.js";

export interface Entry {
  readonly watch: ScriptWatch;
  /** How many frames the script had already. */
  readonly below: number;
  /** An error that leaves it is raised in the entry before it, as that of a service is. */
  readonly passesErrors: boolean;
}

/** Its `file` is the game's path. If its script has been stopped meanwhile, each method throws an `EvaluationError`. */
export interface GameFrame extends DebugFrame {
  /** For its name, and the `handles` that a value's id belongs to. */
  readonly script: Script;
  readonly watch: ScriptWatch;
  /** Its place among the frames of its own script. */
  readonly level: number;
}

export function joinedDepth(entries: readonly Entry[]): number {
  let depth = 0;
  for (const watch of new Set(entries.map((entry) => entry.watch))) depth += watch.depth();
  return depth;
}

/** Whether an error that leaves the innermost entry would be caught by a script that has called it. */
export function isCaughtByCaller(entries: readonly Entry[]): boolean {
  for (let at = entries.length - 1; entries[at]?.passesErrors; at--) {
    const { watch } = entries[at - 1] as Entry;
    const later = entries.slice(at).find((entry) => entry.watch === watch);
    if (watch.wouldCatch(later ? watch.depth() - later.below : 0)) return true;
  }
  return false;
}

export function joinedStack(entries: readonly Entry[]): GameFrame[] {
  const left = new Map<ScriptWatch, GameFrame[]>();
  return entries.toReversed().flatMap(({ watch, below }) => {
    const frames = left.get(watch) ?? watch.frames().map((frame, level) => inGame(watch, frame, level));
    left.set(watch, frames);
    return frames.splice(0, frames.length - below);
  });
}

function inGame(watch: ScriptWatch, frame: DebugFrame, level: number): GameFrame {
  const { script } = watch;
  return {
    script,
    watch,
    level,
    file: script.folder.outer(frame.file),
    line: frame.line,
    function: frame.function,
    findName: () => (frame.findName && script.live ? watch.aside(() => frame.findName?.()) : undefined),
    scopes: () => watch.aside(() => frame.scopes().map((scope) => ({ kind: scope.kind, ...membersOf(watch, scope) }))),
    evaluate: (code) => watch.aside(() => guarded(watch, frame.evaluate(code))),
    test: (code) => watch.aside(() => frame.test(code)),
    print: (code) => watch.aside(() => frame.print(code)),
  };
}

function guarded(watch: ScriptWatch, value: DebugValue): DebugValue {
  return { type: value.type, text: value.text, handle: value.handle, ...membersOf(watch, value) };
}

/** Whatever reaches into the sandbox does so apart from the script's limits. */
function membersOf(watch: ScriptWatch, members: Members): Members {
  const list = (read: () => Variable[]): Variable[] =>
    watch.aside(() => read().map(({ name, value }) => ({ name, value: guarded(watch, value) })));
  return {
    itemCount: members.itemCount,
    fieldCount: members.fieldCount,
    items: (start, count) => list(() => members.items(start, count)),
    fields: (start, count) => list(() => members.fields(start, count)),
    set: (name, code) => watch.aside(() => guarded(watch, members.set(name, code))),
  };
}
