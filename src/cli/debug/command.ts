// `trestle debug`, in the process that the editor has started.
import { fileURLToPath } from "node:url";
import { Adapter } from "../../debug/adapter/adapter.js";
import { DEBUG_CHILD } from "../debug.js";
import { onSignal, outputClosed } from "../interruptions.js";
import { notice } from "../terminal.js";
import { PageRelay } from "./page-relay.js";

export async function debugCommand(): Promise<void> {
  if (process.stdin.isTTY) notice("This command is for an editor to start, as its debug adapter. Ctrl-C ends it.");
  const command = [fileURLToPath(new URL("../main.js", import.meta.url)), DEBUG_CHILD];
  const adapter = new Adapter(command, process.stdout, (own) => new PageRelay(own));
  const leave = (): void => adapter.leave();
  outputClosed.addEventListener("abort", leave);
  await adapter.serve(process.stdin).finally(onSignal(leave));
}
