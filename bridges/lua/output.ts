// What a script prints and writes, as lines of the log.
import type { ScriptLink } from "../../src/host/bridge.js";
import { HOST_LIMITS } from "../../src/host/limits.js";
import type { LogLevel } from "../../src/host/log.js";
import type { Native } from "./natives.js";
import type { Lua } from "./parts.js";

const NEWLINE = 10;

interface Unfinished {
  text: string;
  /** A character may be written a byte at a time. */
  readonly decoder: InstanceType<typeof TextDecoder>;
}

/** An unfinished line is logged when the script stops running, so no copy of the script ever has one. */
export function outputNatives(lua: Lua, link: ScriptLink): Record<string, Native> {
  const { runtime, strings } = lua;
  const lines = new Map<LogLevel, Unfinished>();

  function finish(level: LogLevel, end = ""): void {
    const line = lines.get(level);
    lines.delete(level);
    link.log(level, line ? line.text + line.decoder.decode() + end : end);
  }

  function append(level: LogLevel, bytes: Uint8Array): Unfinished {
    const line = lines.get(level) ?? { text: "", decoder: new TextDecoder("utf-8", { ignoreBOM: true }) };
    lines.set(level, line);
    line.text += line.decoder.decode(bytes, { stream: true });
    runtime.onPause = finishAll;
    return line;
  }

  function finishAll(isInTime: boolean): void {
    for (const level of isInTime ? [...lines.keys()] : []) finish(level);
    lines.clear();
  }

  const logging =
    (name: string, work: (thread: number) => void): Native =>
    (thread) => {
      try {
        link.checkCall();
        work(thread);
        return 0;
      } catch (error) {
        return lua.raise(thread, link.failure(error, name).message);
      }
    };

  return {
    log: logging("print", (thread) => finish("info", lua.text(runtime.argument(thread, 0)))),

    /** Takes a level and a string. */
    write: logging("io.write", (thread) => {
      const level = lua.text(runtime.argument(thread, 0)) as LogLevel;
      let rest = strings.bytes(runtime.word(runtime.argument(thread, 1)));
      for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
        append(level, rest.subarray(0, end));
        finish(level);
        rest = rest.subarray(end + 1);
        link.checkCall();
      }
      if (rest.length > 0 && append(level, rest).text.length > HOST_LIMITS.logCharactersPerFrame) finish(level);
    }),
  };
}
