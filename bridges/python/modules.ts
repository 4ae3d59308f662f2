// What `import` needs of the host: the game's files, and compiled code. sandbox/finding.py does the rest.
import { ScriptError } from "../../src/host/errors.js";
import type { Value } from "../../src/host/values/values.js";
import { THREAD } from "./binary/layout.js";
import type { Compiler } from "./compiler.js";
import type { Parts } from "./parts.js";
import type { Request } from "./prelude.js";

export function moduleRequests({ link, objects, values, prelude }: Parts, compiler: Compiler): Record<string, Request> {
  const newOptional = (found: string | undefined): Value =>
    found === undefined ? objects.none : values.newString(found);
  return {
    read_source(path) {
      try {
        return newOptional(link.readSource(prelude.string(path)));
      } catch (error) {
        if (!(error instanceof ScriptError)) throw error;
        return prelude.newStrings([error.message, String(error.line ?? 1)]);
      }
    },
    as_top_level(work) {
      let [result, raised] = [0, 0];
      link.asTopLevel(() => {
        result = objects.call(work);
        // The host goes on to call Python, which must not find an exception in flight.
        raised = objects.c.PyErr_GetRaisedException();
      });
      objects.heap.setWord(objects.c.PyThreadState_Get(), THREAD.exception, raised);
      return result;
    },
    file_kind: (path) => newOptional(link.fileKind(prelude.string(path))),
    list_folder(path) {
      link.credit = 0; // a folder may be huge
      return prelude.newStrings(link.listFolder(prelude.string(path)));
    },
    compiled(request) {
      const code = compiler.compiled(values.bytes(request) ?? new Uint8Array());
      return code && values.newBytes(code);
    },
  };
}
