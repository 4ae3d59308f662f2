// What the prelude can ask of the host, through `host.call(name, *args)`. Python code can reach
// any object in its sandbox, so no request gives more than the script could have anyway.
import type { Value } from "../../src/host/values/values.js";
import { didYouMean } from "../../src/spec/suggest.js";
import type { ApiModules } from "./api.js";
import type { Compiler } from "./compiler.js";
import type { PythonDebuggee } from "./debug/debuggee.js";
import { moduleRequests } from "./modules.js";
import type { Parts } from "./parts.js";
import type { Request } from "./prelude.js";
import type { PythonEditor } from "./reload/editor.js";
import { heapRequests } from "./reload/heap-walk.js";
import { surgeryRequests } from "./reload/surgery.js";

/** sandbox/host.pyi has their types. */
export function createRequests(
  parts: Parts,
  api: ApiModules,
  editor: PythonEditor | undefined,
  compiler: Compiler,
  kit: Uint8Array | undefined,
  debuggee: PythonDebuggee | undefined,
): Map<string, Request> {
  const { link, objects, values, prelude, tables } = parts;
  const text = (value: Value): string => prelude.string(value);
  const requests: Record<string, Request> = {
    log(level, message) {
      link.log((["warn", "error"] as const).find((one) => one === text(level)) ?? "info", text(message));
    },
    report: (exception) => link.report(prelude.errorFor(objects.hold(exception))),
    module: (name) => api.newModule(text(name)),
    member: (module, name) => api.newMember(module, text(name)),
    names: (module) => prelude.newStrings(api.names(module)),
    suggest: (name, candidates) => values.newString(didYouMean(text(name), prelude.strings(candidates))),
    handle_name: (handle, type) => values.newString(link.handles.nameOf(values.handle(handle) ?? 0, text(type))),
    discard_default: (handle) => link.discardDefault(values.handle(handle) ?? 0),
    cancel_wait: (address) => tables.waits.get(values.quickNumber(address))?.cancel(),
    is_waiting: (address) => values.newBoolean(tables.waits.get(values.quickNumber(address))?.active === true),
    is_loading: () => values.newBoolean(link.loading),
    loaded: (file, source) => editor?.loaded(text(file), text(source)),
    at: (file, line) => link.journal?.at(text(file), values.quickNumber(line)),
    ran: (file, line) => link.journal?.ran(text(file), values.quickNumber(line)),
    used_state: () => link.journal?.usedState(),
    break_here: () => link.debug?.breakHere(),
    stack_item: (frame, index) => objects.hold(debuggee?.stackItem(frame, values.quickNumber(index)) || objects.none),
    kit_bytes: (start, end) => kit && values.newBytes(kit.subarray(values.quickNumber(start), values.quickNumber(end))),
    ...moduleRequests(parts, compiler),
    ...heapRequests(parts),
    ...surgeryRequests(parts),
  };
  return new Map(Object.entries(requests));
}
