// The test kit as bytecode, with the standard modules that tests import. Compiling them for each file would take
// longer than its tests. sandbox/kit.py makes these bytes and reads them.
import type { ScriptLink, TestKit } from "../../src/host/bridge.js";
import type { Platform } from "../../src/host/platform.js";
import { fingerprint } from "./binary/binary.js";
import { NOWHERE } from "./binary/imports.js";
import { BYTES, OBJECT } from "./binary/layout.js";
import type { StartImage } from "./image.js";
import { Objects } from "./objects.js";
import { giveBack, takeRuntime } from "./pool.js";
import { Prelude } from "./prelude.js";

const compiled = new WeakMap<TestKit, Uint8Array>();

export async function loadKit(kit: TestKit, image: StartImage, link: ScriptLink, { cache }: Platform) {
  let code = compiled.get(kit);
  if (code) return code;
  const name = `pytest-${fingerprint(JSON.stringify([image.name, kit]))}`;
  code = await cache.read(name);
  if (!code) {
    code = compile(kit, image, link);
    await cache.write(name, code);
  }
  compiled.set(kit, code);
  return code;
}

/** In an instance of its own, so that no script has a hand in what all later ones run. */
function compile(kit: TestKit, image: StartImage, link: ScriptLink): Uint8Array {
  const runtime = takeRuntime(image, NOWHERE);
  const prelude = new Prelude(new Objects(runtime), link);
  const bytes = prelude.call("compile_kit", prelude.newStrings(Object.entries(kit).flat()));
  const start = bytes + BYTES.dataBytes;
  const code = runtime.heap.u8.slice(start, start + runtime.heap.word(bytes, OBJECT.size));
  giveBack(runtime);
  return code;
}
