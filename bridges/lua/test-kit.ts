// What sandbox/test_kit.lua needs of the host. Only a test file has these.
import type { ScriptLink, TestKit } from "../../src/host/bridge.js";
import type { StackFrame } from "../../src/host/errors.js";
import type { Native } from "./natives.js";
import type { Lua } from "./parts.js";

export function testKitNatives(lua: Lua, link: ScriptLink, kit: TestKit): Record<string, Native> {
  const { runtime, frames } = lua;
  const text = (thread: number, index: number): string => lua.text(runtime.argument(thread, index)) ?? "";

  return {
    kit_source: (thread) => lua.giveText(thread, kit[text(thread, 0)] as string),

    /** As JSON, which is also how `coroutine.wrap` passes on the stack of a coroutine that failed. */
    stack_here: (thread) => lua.giveText(thread, JSON.stringify(frames.of(thread))),

    /** Takes the text of an error that was caught, and then two stacks, the inner one first. */
    report_caught(thread) {
      const stack = [1, 2].flatMap((index) => JSON.parse(text(thread, index)) as StackFrame[]);
      const error = frames.separate(text(thread, 0), stack);
      link.report(link.error(error.message, error.frames));
      return 0;
    },
  };
}
