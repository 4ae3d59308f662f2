// The page and the worker, as tools/build-web.js bundled them into the package.
import { readFileSync } from "node:fs";

export function readBundled(name: string): Buffer {
  try {
    return readFileSync(new URL(`../../web/${name}`, import.meta.url));
  } catch (cause) {
    throw new Error(`This copy of Trestle lacks dist/web/${name}. Install it again, or run "npm run build".`, {
      cause,
    });
  }
}
