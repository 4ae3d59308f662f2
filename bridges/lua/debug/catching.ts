// What will become of an error that is being raised.
import { Call, LIGHT_C_FUNCTION, Proto, Thread } from "../binary/layout.js";
import type { Lua } from "../parts.js";
import { Role } from "../threads.js";
import type { Borrowed } from "./borrowed.js";
import type { Reader } from "./held.js";
import type { Stack } from "./stack.js";

/** "unseen" is for one that has been told of already, or that meets none of the game's code. */
export type Fate = "caught" | "uncaught" | "unseen";

/** These parts of the prelude catch an error only to raise or report it: for `coroutine.wrap`, and for a test. */
const [WRAP, TEST] = ["=trestle/libraries", "=trestle/test_kit"];

export function fateOfError(borrowed: Borrowed, stack: Stack, reader: Reader, raising: number): Fate {
  const { lua, threads } = borrowed;
  const { runtime } = lua;
  // For a coroutine that has failed, its stack has taken the place of the first argument.
  const isPassingOn = builtInAt(lua, runtime.word(raising + Thread.call)) === threads.passOn;
  if (isPassingOn && lua.isString(runtime.argument(raising, 0))) return "unseen";
  return fateIn(borrowed, stack, reader, stack.threads());
}

/** As `Debuggee.wouldCatch`. */
export function wouldCatch(borrowed: Borrowed, stack: Stack, reader: Reader, level: number): boolean {
  const running = stack.threads();
  const last = stack.all()[level - 1]?.thread;
  // Each entry begins with a thread of the host's.
  const from = last === undefined ? -1 : running.indexOf(last);
  const end = from < 0 ? -1 : running.findIndex((each, at) => at >= from && borrowed.threads.role(each) !== Role.Own);
  return fateIn(borrowed, stack, reader, running.slice(end + 1)) === "caught";
}

function builtInAt({ runtime }: Lua, call: number): number {
  const fn = runtime.word(call + Call.function);
  return runtime.tag(fn) === LIGHT_C_FUNCTION ? runtime.word(fn) : 0;
}

/** For an error in the innermost call of the first of these threads. */
function fateIn(borrowed: Borrowed, stack: Stack, reader: Reader, running: readonly number[]): Fate {
  const { lua, threads } = borrowed;
  const { runtime } = lua;
  const builtInOf = (call: number): number => builtInAt(lua, call);
  const callerOf = (call: number): string => {
    const proto = stack.protoOf(runtime.word(call + Call.previous));
    return (proto && lua.strings.read(runtime.word(proto + Proto.source))) || "";
  };
  const innermost = runtime.word((running[0] as number) + Thread.call);
  const [pcall, xpcall, resume] = [...reader.entries(borrowed.entry("catchers"))].map(([, fn]) => runtime.word(fn));
  let isInGame = false;
  for (const [index, thread] of running.entries()) {
    for (const call of stack.callsOf(thread)) {
      if (runtime.byte(call + Call.status) & Call.finalizerBit) return "caught"; // it becomes a warning
      isInGame ||= stack.codeOf(stack.protoOf(call)) !== null;
      if (call === innermost || ![pcall, xpcall].includes(builtInOf(call))) continue;
      const caller = callerOf(call);
      if (caller === TEST) return isInGame ? "uncaught" : "unseen";
      return isInGame || !caller.startsWith("=trestle/") ? "caught" : "unseen";
    }
    const outer = running[index + 1];
    const resumer = outer && threads.role(thread) === Role.Own ? runtime.word(outer + Thread.call) : 0;
    if (!resumer || builtInOf(resumer) !== resume) break;
    if (callerOf(resumer) !== WRAP) return "caught";
  }
  return isInGame ? "uncaught" : "unseen";
}
