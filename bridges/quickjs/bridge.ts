// JavaScript and TypeScript, on QuickJS.
import type { Bridge } from "../../src/host/bridge.js";
import { BINARY_VERSION, compileQuickJs, compileQuickJsForCrowds } from "./binary/binary.js";
import { MARKS, PLACE } from "./binary/layout.js";
import { Instance } from "./instance.js";
import { Runtime } from "./runtime.js";
import files from "./sandbox.files.js";

/** The memory of an instance that has run the prelude and nothing else. Each later one starts as a copy. */
let image: Uint8Array | undefined;

export const bridge: Bridge = {
  async create(link, platform) {
    const module = await (link.inCrowd ? compileQuickJsForCrowds : compileQuickJs)(platform);
    image ??= await platform.cache.read(imageName());
    const runtime = new Runtime(link, module, image);
    const instance = new Instance(link, runtime, platform);
    if (!image) {
      image = runtime.startImage();
      await platform.cache.write(imageName(), image);
    }
    // Marks keep jumps from being merged, and fuel counts jumps, so the count is the same with a debugger and without.
    instance.heap.setWord(PLACE.marks, link.debug ? MARKS.kept : link.fuel ? MARKS.dropped : MARKS.none);
    if (link.debug) instance.debug = new (await import("./debug/debuggee.js")).JsDebuggee(instance, link.debug);
    if (link.journal) instance.editor = new (await import("./reload/editor.js")).JsEditor(instance, link.journal);
    if (link.testKit) instance.kit = new (await import("./test-kit/kit.js")).Kit(instance, link.testKit);
    instance.extend(link.interfaces);
    return instance;
  },
};

function imageName(): string {
  const prelude = `${files["prelude.js"]}${files["globals.js"]}`;
  let hash = 0;
  for (let index = 0; index < prelude.length; index++) hash = (Math.imul(hash, 31) + prelude.charCodeAt(index)) >>> 0;
  return `quickjs-image-${BINARY_VERSION}-${hash}`;
}
