// DOME_API_v0: registering modules, and the log.
import { messageOf } from "../../../src/host/errors.js";
import { allocate, POINTER, readText } from "../runtime.js";
import type { DomeBuild } from "./build.js";
import { format, VARIADIC } from "./printf.js";
import { type Entry, entry, type Service } from "./service.js";

export const SUCCESS = 0;
const FAILURE = 1;

/** Both are opaque, and the running plugin is known without them. */
export const CONTEXT = allocate(1);
export const VM = allocate(1);

/** Most plugins never look at the result, so a refusal is logged as well. */
function registering(name: string, count: number, register: (build: DomeBuild, ...args: number[]) => void): Entry {
  const code: Entry["code"] = (build, _, ...args) => {
    try {
      register(build, ...args);
      return SUCCESS;
    } catch (error) {
      build.setLastError(error);
      build.plugin.core.log(`${build.plugin.name}: ${name} failed: ${messageOf(error)}`, "warn");
      return FAILURE;
    }
  };
  return entry("int", Array(count + 1).fill(POINTER), code, () => FAILURE);
}

export const CORE_API: Service = {
  registerModule: registering("registerModule", 2, ({ modules }, name, source) =>
    modules.register(readText(name), readText(source)),
  ),
  registerFn: registering("registerFn", 3, ({ modules }, module, signature, code) =>
    modules.registerFn(readText(module), readText(signature), code),
  ),
  registerClass: registering("registerClass", 4, ({ modules }, module, name, allocate, finalize) =>
    modules.registerClass(readText(module), readText(name), { allocate, finalize }),
  ),
  lockModule: entry("void", [POINTER, POINTER], ({ modules }, _, name) => modules.lock(readText(name))),
  getContext: entry(POINTER, [POINTER], () => CONTEXT),
  log: entry("void", [POINTER, POINTER, ...VARIADIC], (build, _, text, ...caught) => build.print(format(text, caught))),
  getVM: entry(POINTER, [POINTER], () => VM),
  getLastError: entry(POINTER, [POINTER], ({ lastError }) => lastError),
};
