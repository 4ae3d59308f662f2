// The machine has no room for one more WebAssembly memory.

/** What V8, SpiderMonkey and JavaScriptCore say. The second throws a bare string. */
const WORDS = /out of memory|could not allocate memory|cannot allocate wasm memory|failed to reserve/i;

const CAUSE = "Each script has a WebAssembly memory of its own, and each of those reserves up to 10 GB of addresses";
const ON_NODE =
  "Raise the limit on this process's addresses (ulimit -v), start Node 20.15 or later with --disable-wasm-trap-handler, " +
  "or run fewer scripts in each process";
const IN_A_BROWSER =
  "A browser has room for about 125 of them in one tab. Unload some scripts, or dispose of hosts that have ended";

/** No script is to blame for it, so it is no `ScriptError`. */
export class NoRoomError extends RangeError {
  override name = "NoRoomError";
}

/** `error` came from making the memory for `what`. Gives the error to throw in its place. */
export function explainNoRoom(error: unknown, what: string): unknown {
  const isNoRoom = typeof error === "string" || error instanceof RangeError;
  if (!isNoRoom || !WORDS.test(String(error))) return error;
  const cure = globalThis.process?.versions?.node ? ON_NODE : IN_A_BROWSER;
  const message = `This machine has no room for ${what}. ${CAUSE}. ${cure}.`;
  return new NoRoomError(message, { cause: error });
}
