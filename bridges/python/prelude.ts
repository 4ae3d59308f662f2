// The bridge's way to the Python code in sandbox/, and to the errors that Python raises.
import type { ScriptLink } from "../../src/host/bridge.js";
import type { ScriptError, StackFrame } from "../../src/host/errors.js";
import type { Value } from "../../src/host/values/values.js";
import { IS, LIST, OBJECT } from "./binary/layout.js";
import type { Objects } from "./objects.js";

/** The module through which the prelude and the bridge find each other. */
export const HOST_MODULE = "_trestle.host";

/** What sandbox/entry.py exports. */
const NAMES = [
  "EngineError",
  "Handle",
  "array",
  "ready",
  "adapt_callback",
  "add_member",
  "add_property",
  "check_result",
  "compile_alone",
  "compile_kit",
  "decorator",
  "describe",
  "drain",
  "enum_type",
  "evaluate",
  "fields_of",
  "flags_type",
  "handle_class",
  "module_attribute",
  "refuse_attribute",
  "run",
  "state",
  "new_module",
  "state_copy",
  "state_handles",
  "unstable_order",
  "struct_class",
  "waiting",
  "awaitable",
  // For debug/.
  "codes_of",
  "debug",
  // For reload/.
  "Key",
  "add_field",
  "changed_archive",
  "check_syntax",
  "copied_libraries",
  "count_untied",
  "empty",
  "finalize",
  "generator",
  "old_code",
  "read",
  "revise",
  "run_statement",
  "scope",
  "settle",
  "tie",
  "trace",
  "unload",
  "waiting_sites",
  "write",
] as const;

export type PreludeName = (typeof NAMES)[number];

/** What the prelude can ask of the host. Arguments are borrowed. The result is a new reference, or nothing for None. */
export type Request =
  ((...args: [Value, Value, Value]) => Value | undefined) | ((...args: [Value, Value, Value]) => void);

/** sandbox/entry.py, in an instance in which no script has run yet. */
export function entryOf(objects: Objects): Value {
  return objects.newAttribute(objects.c.PyImport_AddModuleRef(objects.strings.allocate(HOST_MODULE)[0]), "entry");
}

export class Prelude {
  /** Taken before the script runs, so that it cannot replace them. */
  readonly exports: Readonly<Record<PreludeName, Value>>;

  constructor(
    private readonly objects: Objects,
    private readonly link: ScriptLink,
  ) {
    const entry = entryOf(objects);
    this.exports = Object.fromEntries(NAMES.map((name) => [name, objects.newAttribute(entry, name)])) as never;
  }

  /** Gives a new reference, or throws what Python raised as a `ScriptError`. It takes over `args`. */
  call(name: PreludeName, ...args: Value[]): Value {
    const result = this.objects.call(this.exports[name], ...args);
    if (result === 0) throw this.takeError();
    return result;
  }

  run(name: PreludeName, ...args: Value[]): void {
    this.objects.drop(this.call(name, ...args));
  }

  /** Clears the exception that is being raised, and gives it as the script's error. */
  takeError(): ScriptError {
    return this.errorFor(this.objects.c.PyErr_GetRaisedException() || this.objects.none);
  }

  /** It takes over `exception`. */
  errorFor(exception: Value): ScriptError {
    const { objects, link } = this;
    const description = objects.call(this.exports.describe, exception);
    if (description === 0) {
      objects.c.PyErr_Clear();
      return link.error("An error was raised that could not be described", []);
    }
    const [message = "", ...places] = objects.using(description, (list) => this.strings(list));
    const frames: StackFrame[] = [];
    for (let at = 0; at < places.length; at += 3) {
      const [file, line, name] = places.slice(at, at + 3) as [string, string, string];
      frames.push({ file, line: Number(line) || undefined, function: name || undefined });
    }
    return link.error(message, frames);
  }

  newStrings(texts: readonly string[]): Value {
    const { objects } = this;
    return objects.newList(texts.length, (index) => objects.strings.newString(texts[index] as string));
  }

  /** The items of a list of strings. A script can change what the prelude returns, so nothing is assumed. */
  strings(list: Value): string[] {
    const { objects } = this;
    const { heap } = objects;
    const length = objects.is(list, IS.list) ? heap.word(list, OBJECT.size) : 0;
    return Array.from({ length }, (_, index) => this.string(heap.word(heap.word(list, LIST.items), index)));
  }

  string(value: Value): string {
    return (this.objects.is(value, IS.str) && this.objects.strings.read(value)) || "";
  }
}
