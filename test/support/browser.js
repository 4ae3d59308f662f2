// Real Chromium, one for each test file.
import { findProgram, needing } from "./tools.js";

export const PATIENCE_MS = 120_000;

const QUIET = ["background-networking", "component-update", "sync", "quic"].map((name) => `--disable-${name}`);

/**
 * Gives a `test` whose cases get `open(contextOptions)`, which gives a page. Pages close when their case ends.
 * An uncaught error on one, or a breach of its Content-Security-Policy, fails the case.
 */
export function browserTests(test) {
  let browser;
  test.after(() => browser?.close());
  return (name, body) =>
    needing(test, "chromium")(name, async () => {
      const { chromium } = await import("playwright-core");
      browser ??= await chromium.launch({
        executablePath: findProgram("chromium"),
        args: [...QUIET, "--no-first-run", "--disable-gpu"],
      });
      const faults = [];
      const open = async (options = {}) => {
        const page = await (await browser.newContext({ viewport: { width: 1000, height: 640 }, ...options })).newPage();
        page.setDefaultTimeout(PATIENCE_MS);
        page.on("pageerror", (error) => faults.push(error.stack));
        page.on("console", (line) => /Content.Security.Policy/.test(line.text()) && faults.push(line.text()));
        return page;
      };
      try {
        await body(open);
        if (faults.length > 0) throw new Error(`The page failed: ${faults.join("\n")}`);
      } finally {
        for (const context of browser.contexts()) await context.close();
      }
    });
}

/** Asks until `check` gives something true, and gives that. */
export async function until(check) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; ) {
    const result = await check();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
  throw new Error(`It never came true: ${check}`);
}

/** The pixels of one colour, such as 0xff0000, on the page's canvas: how many, and the column of the first. */
export function pixelsOf(page, color) {
  return page.evaluate((color) => {
    const canvas = document.getElementById("screen");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const view = new DataView(data.buffer);
    const found = [];
    for (let at = 0; at < data.length / 4; at++) if (view.getUint32(at * 4) >>> 8 === color) found.push(at);
    return { count: found.length, x: found[0] % canvas.width };
  }, color);
}
