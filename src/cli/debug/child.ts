// The process in which a game or a test is debugged.
import { resolve } from "node:path";
import type { Launch, Program } from "../../debug/launch.js";
import { Session } from "../../debug/session.js";
import { textOnDisk } from "../../debug/sources/sources.js";
import { messageOf } from "../../host/errors.js";
import { testKind } from "../../testing/file-names.js";
import { EXIT } from "../usage.js";

export async function serveSession(): Promise<never> {
  // These reach both processes, and the adapter then ends the game properly.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => undefined);
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);
  const session = new Session(findProgram);
  const hasPassed = await session.run().catch((error) => session.print(messageOf(error), "stderr"));
  // An API's timer or a plugin's thread must not keep the editor waiting.
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
  process.exit(hasPassed ? 0 : EXIT.failure);
}

async function findProgram(launch: Launch, session: Session): Promise<Program> {
  const path = resolve(launch.cwd ?? ".", launch.program);
  if (testKind(path.replaceAll("\\", "/"), () => textOnDisk(path) ?? "")) {
    return (await import("./test-program.js")).testProgram(path, launch, session);
  }
  if (launch.test !== undefined) throw new Error(`"test" names a test, but "${launch.program}" is no test file.`);
  return (await import("./game-program.js")).gameProgram(path, launch, session);
}
