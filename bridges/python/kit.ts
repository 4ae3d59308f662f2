// The test kit as bytecode, with the standard modules that tests import. Compiling them for each file would take
// longer than its tests. sandbox/kit.py makes these bytes and reads them.
import type { TestKit } from "../../src/host/bridge.js";
import type { Platform } from "../../src/host/platform.js";
import { fingerprint } from "../../src/host/runtime/fingerprint.js";
import type { StartImage } from "./image.js";
import { inWorkshop } from "./workshop.js";

const compiled = new WeakMap<TestKit, Uint8Array>();

export async function loadKit(kit: TestKit, image: StartImage, { cache }: Platform) {
  let code = compiled.get(kit);
  if (code) return code;
  const name = `pytest-${fingerprint(JSON.stringify([image.name, kit]))}`;
  code = await cache.read(name);
  if (!code) {
    const { bytes, error } = inWorkshop(image, "compile_kit", new TextEncoder().encode(JSON.stringify(kit)));
    if (!bytes) throw error ?? new Error("The files that run Python's tests could not be compiled");
    code = bytes;
    await cache.write(name, code);
  }
  compiled.set(kit, code);
  return code;
}
