// What `io` needs of the host: the bytes of the game's files.
import type { ScriptLink } from "../../src/host/bridge.js";
import { messageOf } from "../../src/host/errors.js";
import { gamePath } from "../../src/host/paths.js";
import { pushUserdata } from "./handles.js";
import type { Native } from "./natives.js";
import type { Lua } from "./parts.js";

/** No handle has this id. */
const FILE_ID = 0;

/** A file is a userdata, as in Lua's own `io`. It is shaped like a handle, since the host takes each userdata for one. */
export function pushFile(lua: Lua): void {
  pushUserdata(lua, FILE_ID);
}

export function fileNatives(lua: Lua, link: ScriptLink): Record<string, Native> {
  const { runtime, strings } = lua;

  function read(given: string): (string | Uint8Array)[] {
    try {
      const path = gamePath(given);
      // Under the rule "rerun", it is asking for its kind that has a file watched.
      if (link.loading) link.fileKind(path);
      const bytes = link.readBytes(path);
      if (bytes) lua.frames.addFile(path); // it may be code, which a library then compiles under this name
      return bytes ? ["file", bytes, path] : [(given !== "" && link.fileKind(path)) || "missing"];
    } catch (error) {
      return ["refused", messageOf(error)];
    }
  }

  return {
    /** Gives "file", its bytes and its plain path; or "folder"; or "missing"; or "refused" and why. */
    read_file(thread) {
      link.checkCall();
      const results = read(lua.text(runtime.argument(thread, 0)) ?? "");
      for (const result of results) {
        if (typeof result === "string") strings.push(result);
        else strings.pushBytes(result);
        lua.give(thread);
      }
      return results.length;
    },

    new_file(thread) {
      pushFile(lua);
      return lua.give(thread);
    },
  };
}
