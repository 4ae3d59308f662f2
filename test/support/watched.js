// A host under a monitor, whose events go to whatever function a test has set.
import { readFileSync } from "node:fs";
import { EngineHost } from "../../dist/src/engine/create-host.js";
import { Engine } from "../../dist/src/engine/engine.js";
import { NO_EVENTS } from "../../dist/src/host/debug/debuggee.js";
import { Monitor } from "../../dist/src/host/debug/monitor.js";
import { failureOf } from "./game.js";

/** Far above what any test needs, so that a busy machine ends nothing by chance. */
export const PATIENT_MS = 60_000;

export const fixture = (path) => readFileSync(new URL(`../debug/fixtures/${path}`, import.meta.url), "utf8");

/** The line whose comment ends with `@mark`. */
export function lineOf(source, mark) {
  const index = source.split("\n").findIndex((line) => line.endsWith(`@${mark}`));
  if (index < 0) throw new Error(`No line is marked @${mark}`);
  return index + 1;
}

/** `hear` gets `{ kind, file, line }` or `{ kind, message, … }`. What it throws comes out of `during`. */
export function watcher(options = {}) {
  let [hear, poll, failure] = [];
  const tell = (event) => {
    try {
      hear?.(event);
    } catch (error) {
      failure ??= error;
    }
  };
  const monitor = new Monitor({
    debugger: {
      line: (file, line) => tell({ kind: "line", file, line }),
      error: (error) => tell({ kind: "error", ...error }),
      breakHere: () => tell({ kind: "break" }),
      poll: () => poll?.(),
    },
    evaluationMs: PATIENT_MS,
    ...options,
  });
  const filter = ({ lines = {}, ...rest }) =>
    monitor.setFilter({
      ...NO_EVENTS,
      lines: new Map(Object.entries(lines).map(([file, numbers]) => [file, new Set(numbers)])),
      ...rest,
    });
  return {
    monitor,
    filter,
    /** Runs `work` with this filter. Gives what `onEvent` has given, for each event for which that is something. */
    async during({ onPoll, ...wanted }, work, onEvent) {
      const seen = [];
      [hear, poll, failure] = [(event) => seen.push(onEvent(event)), onPoll, undefined];
      filter(wanted);
      try {
        await work();
      } finally {
        hear = poll = undefined;
        filter({});
      }
      if (failure) throw failure;
      return seen.filter((each) => each !== undefined);
    },
  };
}

/** Without a monitor it is a plain host. It has no scripts yet. */
export function hostUnder(monitor, files, options = {}) {
  const log = [];
  const settings = {
    files,
    seed: 1,
    limits: { timeMs: PATIENT_MS },
    onLog: ({ message }) => log.push(message),
    ...options,
  };
  return { host: new EngineHost(new Engine(settings, { monitor })), log };
}

/** The members of a scope or value, as text by name. */
export function textsOf(members) {
  const all = [...members.items(0, members.itemCount), ...members.fields(0, members.fieldCount)];
  return Object.fromEntries(all.map(({ name, value }) => [name, value.text]));
}

export const scopeOf = (frame, kind) => frame.scopes().find((scope) => scope.kind === kind);

/** One script under a monitor. `loading` is `during` for its load, which has to fail if the filter says `fails`. */
export function watchedScript(file, source, { files, ...options } = {}) {
  const watching = watcher();
  const game = hostUnder(watching.monitor, { [file]: source, ...files }, options);
  return {
    ...watching,
    ...game,
    top: () => watching.monitor.stack()[0],
    loading: ({ fails, ...wanted }, onEvent) =>
      watching.during(wanted, () => (fails ? failureOf(() => game.host.load(file)) : game.host.load(file)), onEvent),
  };
}
