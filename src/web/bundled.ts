// The page and the worker, as tools/build-web.js bundled them into the package.
import { readFileSync } from "node:fs";

/** dist/web/worker.json. Each part has the worker's files and the licence files that go with them. */
interface WorkerParts {
  readonly entry: string;
  readonly engine: WorkerPart;
  readonly optional: Readonly<Record<string, WorkerPart>>;
}

interface WorkerPart {
  readonly files: readonly string[];
  readonly licences: readonly string[];
}

export function readWorkerParts(): WorkerParts {
  return JSON.parse(readBundled("worker.json").toString());
}

export function readBundled(name: string): Buffer {
  try {
    return readFileSync(new URL(`../../web/${name}`, import.meta.url));
  } catch (cause) {
    throw new Error(`This copy of Trestle lacks dist/web/${name}. Install it again, or run "npm run build".`, {
      cause,
    });
  }
}
