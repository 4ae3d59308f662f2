// What the prelude can ask of the host, through `host.call(name, *args)`. Python code can reach
// any object in its sandbox, so no request gives more than the script could have anyway.
import { ScriptError } from "../../src/host/errors.js";
import type { Value } from "../../src/host/values/values.js";
import { didYouMean } from "../../src/spec/suggest.js";
import type { Modules } from "./modules.js";
import type { Parts } from "./parts.js";

/** Arguments are borrowed. The result is a new reference, or nothing for None. */
export type Request = ((first: Value, second: Value) => Value | undefined) | ((first: Value, second: Value) => void);

/** sandbox/host.pyi has their types. */
export function createRequests(
  { link, objects, values, prelude, tables }: Parts,
  modules: Modules,
): Map<string, Request> {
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
    share_closure(target, source) {
      const { c, runtime } = objects;
      const areFunctions = [target, source].every((fn) => objects.typeOf(fn) === runtime.address("PyFunction_Type"));
      if (areFunctions) c.PyFunction_SetClosure(target, c.PyFunction_GetClosure(source) || objects.none);
    },
  };
  return new Map(Object.entries(requests));
}
