// Frames that run as fast as they can would leave an API's promises no time, so they wait for them.
import type { Registration } from "../../host/callback.js";
import type { Core } from "../../host/core.js";

/** A promise may be one that only a later frame can settle. */
const PATIENCE_MS = 1000;

const waitedFor = new WeakSet<Registration>();

/** Call it between frames. It waits once for each promise that a script is waiting for. */
export async function awaitPromises({ owners }: Core): Promise<void> {
  const fresh = [...owners].flatMap(({ callbacks }) =>
    [...callbacks].filter((each) => each.awaitsPromise && !waitedFor.has(each)),
  );
  for (const each of fresh) waitedFor.add(each);
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([
    Promise.all(fresh.map((each) => new Promise<void>((ended) => each.onEnd(ended)))),
    new Promise((resolve) => {
      timer = setTimeout(resolve, PATIENCE_MS);
    }),
  ]);
  clearTimeout(timer);
  await new Promise(setImmediate);
}
