// What the prelude can ask of the host, through `host.call(name, *args)`. Python code can reach
// any object in its sandbox, so no request gives more than the script could have anyway.
import { ScriptError } from "../../src/host/errors.js";
import type { Value } from "../../src/host/values/values.js";
import { didYouMean } from "../../src/spec/suggest.js";
import type { Modules } from "./modules.js";
import type { Parts } from "./parts.js";
import type { PythonEditor } from "./reload/editor.js";
import { heapRequests } from "./reload/heap-walk.js";
import { surgeryRequests } from "./reload/surgery.js";

/** Arguments are borrowed. The result is a new reference, or nothing for None. */
export type Request =
  ((...args: [Value, Value, Value]) => Value | undefined) | ((...args: [Value, Value, Value]) => void);

/** sandbox/host.pyi has their types. */
export function createRequests(parts: Parts, modules: Modules, editor: PythonEditor | undefined): Map<string, Request> {
  const { link, objects, values, prelude, tables } = parts;
  const text = (value: Value): string => prelude.string(value);
  const newOptional = (found: string | undefined): Value =>
    found === undefined ? objects.none : values.newString(found);
  const requests: Record<string, Request> = {
    log(level, message) {
      link.log((["warn", "error"] as const).find((one) => one === text(level)) ?? "info", text(message));
    },
    report: (exception) => link.report(prelude.errorFor(objects.hold(exception))),
    read_source(path) {
      try {
        return newOptional(link.readSource(text(path)));
      } catch (error) {
        if (!(error instanceof ScriptError)) throw error;
        return values.newStrings([error.message, String(error.line ?? 1)]);
      }
    },
    as_top_level(work) {
      let result = 0;
      link.asTopLevel(() => {
        result = objects.call(work);
      });
      return result;
    },
    file_kind: (path) => newOptional(link.fileKind(text(path))),
    module: (name) => modules.newModule(text(name)),
    member: (module, name) => modules.newMember(module, text(name)),
    names: (module) => values.newStrings(modules.names(module)),
    suggest: (name, candidates) => values.newString(didYouMean(text(name), prelude.strings(candidates))),
    handle_id: (handle) => values.newInteger(values.handle(handle) ?? 0),
    discard_default: (handle) => link.discardDefault(values.handle(handle) ?? 0),
    cancel_wait: (address) => tables.waits.get(values.quickNumber(address))?.cancel(),
    is_waiting: (address) => values.newBoolean(tables.waits.get(values.quickNumber(address))?.active === true),
    is_loading: () => values.newBoolean(link.loading),
    loaded: (file, source) => editor?.loaded(text(file), text(source)),
    at: (file, line) => link.journal?.at(text(file), values.quickNumber(line)),
    ran: (file, line) => link.journal?.ran(text(file), values.quickNumber(line)),
    used_state: () => link.journal?.usedState(),
    ...heapRequests(parts),
    ...surgeryRequests(parts),
  };
  return new Map(Object.entries(requests));
}
