// The API that scripts/work.* call, and those scripts running in Trestle with its default limits.
// Each file in peers/ runs the same scripts on a library's usual binding.
import { createHost, defineApi } from "trestle-engine";
import { onError, scriptsFolder } from "./measure.js";

const SPEC = `
  struct Point { x: f64; y: f64; }
  handle Body { prop x: f64; fn push(by: f64) -> f64; }
  interface bench {
    fn sum(a: f64, b: f64, c: f64, d: f64) -> f64;
    fn length(text: string) -> i32;
    fn area(point: Point) -> f64;
    fn body() -> Body;
    fn keep(action: kept fn(dt: f64));
  }`;

class Body {
  x = 0.5;
  push(by) {
    return this.x + by;
  }
}

/** `kept.action` is the callback that the script handed over. */
export function implementation(kept) {
  return {
    sum: (a, b, c, d) => a + b + c + d,
    length: (text) => text.length,
    area: (point) => point.x * point.y,
    body: () => new Body(),
    keep(action) {
      kept.action = action;
    },
  };
}

export const benchApi = (kept = {}) => defineApi(SPEC, { bench: implementation(kept) });

export async function startTrestle(...languages) {
  const kept = {};
  const host = await createHost({
    root: scriptsFolder,
    apis: [benchApi(kept)],
    onError,
  });
  for (const { ending } of languages) await host.load(`main${ending}`);
  return {
    host,
    run: (work, turns, { id } = languages[0]) => host.call(id, { work, turns }),
    callBack: (dt) => kept.action(dt),
  };
}

export async function startPeer({ id }) {
  return (await import(`./peers/${id}.js`)).start();
}

/** Both sides must do the same work. */
export function checkSame(work, ...results) {
  if (new Set(results).size !== 1 || typeof results[0] !== "number")
    throw new Error(`${work} gave ${results.join(" and ")}`);
}
