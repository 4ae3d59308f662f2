// Sets up the Lua side of the bridge, in sandbox/, and gives it what it needs of the host.
import type { ScriptLink } from "../../src/host/bridge.js";
import { place } from "../../src/host/errors.js";
import { FALSE, FLOAT, INTEGER, Status, TABLE, TRUE } from "./binary/layout.js";
import { fileNatives, pushFile } from "./files.js";
import { moduleNatives } from "./modules.js";
import type { Native } from "./natives.js";
import { outputNatives } from "./output.js";
import type { Lua } from "./parts.js";
import { reloadNatives } from "./reload/rerun.js";
import files from "./sandbox.files.js";
import { testKitNatives } from "./test-kit.js";
import type { Threads } from "./threads.js";
import type { Waits } from "./waits.js";

const LIBRARIES = ["base", "coroutine", "debug", "math", "os", "string", "table", "utf8"] as const;
/** Each may use what the ones before it have added to `host`. */
const PARTS = ["libraries", "environment", "on_demand", "state", "reload", "modules"];
/** Each is a native, so that its caller stays on the stack even after `return debug.getinfo(1)`. */
const COUNTING_LEVELS = ["getfenv", "getinfo", "getlocal", "setfenv", "traceback"];
const ALL_RESULTS = -1;
const ENTRIES = [
  ...(["add_interface", "count_levels", "describe", "evaluate", "run", "state_copy", "state_handles"] as const),
  // For the editor.
  ...(["add_field", "collect", "compile", "run_part", "set_export", "unload"] as const),
  ...(["base", "holder", "insides", "loaded_box", "package", "random", "state_box"] as const),
  // For a debugger.
  ...(["catchers", "originals", "units"] as const),
];

/** References to the prelude's functions and tables. */
export type Prelude = Record<(typeof ENTRIES)[number], number>;

/** Each part gets one table, `host`, that no script can reach. It must keep its own copy of each global that it uses. */
export function loadPrelude(
  lua: Lua,
  link: ScriptLink,
  threads: Threads,
  waits: Waits,
  editing: Record<string, Native> = {},
): Prelude {
  const { runtime, strings, references } = lua;
  const { api, scratch } = runtime;

  const host = lua.tables.push(0, 64);
  for (const name of LIBRARIES) lua.setField(name, () => api[`luaopen_${name}`](scratch));
  lua.setField("seed", () => runtime.push(scratch, INTEGER, link.seed | 0));
  lua.setField("script", () => strings.push(link.file));
  lua.setField("io", () => {
    lua.tables.push(0, 16);
    for (const name of ["stdin", "stdout", "stderr"]) lua.setField(name, () => pushFile(lua));
  });
  lua.setNative("pass_on", threads.passOn);
  const countingLevels =
    (name: string): Native =>
    (thread) => {
      runtime.pushCopy(thread, references.value(prelude.count_levels));
      lua.giveText(thread, name);
      api.lua_rotate(thread, 1, 2);
      api.lua_callk(thread, runtime.count(thread) - 1, ALL_RESULTS, 0, 0);
      return runtime.count(thread);
    };
  const natives = {
    ...libraryNatives(lua, link),
    ...moduleNatives(lua, link),
    ...fileNatives(lua, link),
    ...outputNatives(lua, link),
    ...Object.fromEntries(COUNTING_LEVELS.map((name) => [name, countingLevels(name)])),
    ...reloadNatives(lua),
    ...editing,
    ...(link.testKit && testKitNatives(lua, link, link.testKit)),
    yield: waits.yield,
    is_yieldable: waits.isYieldable,
  };
  for (const [name, native] of Object.entries(natives))
    lua.setNative(
      name,
      lua.natives.add(() => native),
    );

  for (const part of link.testKit ? [...PARTS, "test_kit"] : PARTS) {
    let isOk = lua.compile(`=trestle/${part}`, files[`${part}.lua`] as string);
    if (isOk) {
      runtime.push(scratch, TABLE, host);
      isOk = api.lua_pcallk(scratch, 1, 0, 0, 0, 0) === Status.ok;
    }
    if (!isOk) throw new Error(`Lua's prelude failed: ${lua.text(runtime.pop(scratch))}`);
  }

  const entries = ENTRIES.map((name) => {
    strings.push(name);
    api.lua_rawget(scratch, -2);
    return [name, references.keep()];
  });
  runtime.pop(scratch);
  const prelude: Prelude = Object.fromEntries(entries);
  return prelude;
}

/** These trust the prelude to have checked the types of their arguments. */
function libraryNatives(lua: Lua, link: ScriptLink): Record<string, Native> {
  const { runtime, tables } = lua;
  const text = (thread: number): string => lua.text(runtime.argument(thread, 0)) ?? "";
  const object = (thread: number): number => runtime.word(runtime.argument(thread, 0));
  const handleId = (thread: number): number => runtime.handleId(object(thread));
  const pushNumber = (thread: number, number: number): number => {
    runtime.f64[runtime.push(thread, FLOAT, 0) >> 3] = number;
    return 1;
  };
  return {
    raise: (thread) => lua.raise(thread, text(thread)),
    time: (thread) => pushNumber(thread, link.time),
    handle_id: (thread) => pushNumber(thread, handleId(thread)),
    part_source: (thread) => lua.giveText(thread, files[text(thread)] as string),
    discard_default(thread) {
      link.discardDefault(handleId(thread));
      return 0;
    },
    /** Calls a function whose objects only serve the prelude. */
    uncounted(thread) {
      runtime.uncounted(() => runtime.api.lua_callk(thread, runtime.count(thread) - 1, 1, 0, 0));
      return 1;
    },
    break_here() {
      link.debug?.breakHere();
      return 0;
    },
    is_loading(thread) {
      runtime.push(thread, link.loading ? TRUE : FALSE, 0);
      return 1;
    },
    mark_list(thread) {
      tables.markList(object(thread));
      return 0;
    },
    is_marked_list(thread) {
      runtime.push(thread, tables.isMarkedList(object(thread)) ? TRUE : FALSE, 0);
      return 1;
    },
    /** Takes a thread and the first level to show. */
    stack_of(thread) {
      const lines = lua.frames
        .of(object(thread), runtime.word(runtime.argument(thread, 1)))
        .map((frame) => `\n\t${place(frame)}${frame.function ? `: in function '${frame.function}'` : ""}`);
      lua.strings.push(lines.join(""));
      return lua.give(thread);
    },
  };
}
