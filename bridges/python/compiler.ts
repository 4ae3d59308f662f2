// Compiled modules, from the cache or else from a workshop. A script gives only text, and gets the same bytes at the
// same price either way. So it cannot choose what another will run, nor tell a cold start from a warm one.
import type { ScriptLink } from "../../src/host/bridge.js";
import { HOST_LIMITS } from "../../src/host/limits.js";
import type { Shelf } from "../../src/host/platform.js";
import { checksum, pack, unpack, viewOf } from "../../src/host/runtime/shelf.js";
import type { StartImage } from "./image.js";
import { type Cost, inWorkshop, type Product } from "./workshop.js";

/** An entry is a request, its cost as JSON, and its answer. The image's name covers the runtime and the prelude. */
const FORMAT = 1;

export class Compiler {
  constructor(
    private readonly link: ScriptLink,
    private readonly image: StartImage,
    private readonly shelf: Shelf,
  ) {}

  /** Nothing if the script has to compile it itself. It throws `Halt` if compiling is beyond the script's limits. */
  compiled(request: Uint8Array): Uint8Array | undefined {
    if (request.length > HOST_LIMITS.sourceBytes) return undefined;
    const name = `${this.image.name}-module-${FORMAT}-${request.length}-${checksum(request)}`;
    const { bytes, cost } = this.stored(name, request) ?? this.compile(name, request);
    const { link } = this;
    if (link.fuel) link.fuel.work += cost.work;
    link.claimMemory(cost.memoryBytes);
    link.checkCall();
    return bytes;
  }

  private stored(name: string, request: Uint8Array): Product | undefined {
    const [asked, cost, bytes] = unpack(this.shelf.get(name));
    // Two texts with one checksum are easy to make, so the whole text is compared.
    return asked && bytes && isSame(asked, request) ? { bytes, cost: JSON.parse(decoder.decode(cost)) } : undefined;
  }

  private compile(name: string, request: Uint8Array): Product {
    const { link } = this;
    const { bytes, cost } = inWorkshop(this.image, "compile_alone", request, {
      limits: link.limits,
      allows: (soFar) => this.canAfford(soFar),
    });
    if (bytes) this.shelf.put(name, pack([request, new TextEncoder().encode(JSON.stringify(cost)), bytes]));
    return { bytes, cost };
  }

  /** It stops the script if not. */
  private canAfford({ work, memoryBytes }: Cost): boolean {
    const { link } = this;
    link.claimMemory(memoryBytes);
    if (!link.fuel) return link.tick();
    link.fuel.work += work;
    const canGoOn = link.tick();
    link.fuel.work -= work;
    return canGoOn;
  }
}

const decoder = new TextDecoder();

/** A library has megabytes of text, so it goes a word at a time. */
function isSame(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  const [first, second] = [viewOf(a), viewOf(b)];
  let at = 0;
  for (; at + 4 <= a.length; at += 4) if (first.getInt32(at, true) !== second.getInt32(at, true)) return false;
  return a.subarray(at).every((byte, index) => byte === b[at + index]);
}
