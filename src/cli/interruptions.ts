// What ends a command from outside: a signal, or a reader that has gone, as `head` does.

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** A closed pipe, and a terminal that has hung up. */
const NO_READER = ["EPIPE", "EIO"];

const readerGone = new AbortController();
/** What is printed after this is dropped. The command goes on, so that its status tells how it ended. */
export const outputClosed: AbortSignal = readerGone.signal;

export function surviveClosedOutput(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (!NO_READER.includes(error.code ?? "")) throw error;
      readerGone.abort();
    });
  }
}

/** A second Ctrl-C or SIGTERM ends the process at once. Gives the function that stops listening. */
export function onSignal(action: () => void): () => void {
  // A terminal that closes can send more than one SIGHUP.
  for (const signal of SIGNALS) process[signal === "SIGHUP" ? "on" : "once"](signal, action);
  return () => {
    for (const signal of SIGNALS) process.off(signal, action);
  };
}
