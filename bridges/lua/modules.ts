// What `require` needs of the host: the game's files.
import type { ScriptLink } from "../../src/host/bridge.js";
import { messageOf } from "../../src/host/errors.js";
import { gamePath } from "../../src/host/paths.js";
import { FALSE, TRUE } from "./binary/layout.js";
import type { Native } from "./natives.js";
import type { Lua } from "./parts.js";

/** Lua itself skips a first line that begins with "#". */
export const withoutFirstComment = (source: string): string => source.replace(/^#.*/, "");

export function moduleNatives(lua: Lua, link: ScriptLink): Record<string, Native> {
  const { runtime, frames } = lua;
  const pathOf = (thread: number): string => lua.text(runtime.argument(thread, 0)) ?? "";

  return {
    /** Gives true and the file's plain path; or false, and what is wrong with the path if anything is. */
    find_file(thread) {
      let [found, text] = [false, ""];
      try {
        const path = gamePath(pathOf(thread));
        found = link.fileKind(path) === "file";
        if (found) text = path;
      } catch (error) {
        text = messageOf(error);
      }
      runtime.push(thread, found ? TRUE : FALSE, 0);
      return 1 + lua.giveText(thread, text);
    },

    read_source(thread) {
      const path = pathOf(thread);
      let [source, problem]: (string | undefined)[] = [undefined, `There is no file "${path}" in the game's folder`];
      try {
        source = link.readSource(path);
      } catch (error) {
        problem = link.failure(error, "require").message;
      }
      if (source === undefined) return lua.raise(thread, problem as string);
      frames.addFile(path);
      return lua.giveText(thread, withoutFirstComment(source));
    },

    /** Calls a function that runs a module, for a callback that is the first to require it. */
    as_top_level(thread) {
      link.asTopLevel(() => runtime.api.lua_callk(thread, runtime.count(thread) - 1, 1, 0, 0));
      return 1;
    },

    /** The file of the innermost game code that is running. */
    calling_file: (thread) => lua.giveText(thread, frames.location()?.file ?? link.file),
  };
}
