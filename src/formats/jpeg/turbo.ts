// libjpeg-turbo, which browsers use too. Each file gets an instance of its own, so nothing has to be freed.
import binary from "@cwasm/jpeg-turbo/jpeg-turbo.wasm";
import { damagedJpeg, type Outline } from "./segments.js";

interface Turbo {
  readonly memory: WebAssembly.Memory;
  malloc(bytes: number): number;
  tjInitDecompress(): number;
  tjDecompress2(...handleInputLengthOutputWidthPitchHeightFormatFlags: number[]): number;
}

const [TJPF_RGBA, TJPF_CMYK] = [7, 11];
/** What `errStr` in turbojpeg.c starts as, after the constants. This build does not export a way to its address. */
const NO_ERROR = "No error\0";
/** The library's warnings that pixels are missing. After any other, such as of padding, the picture is whole. */
const LOST_PIXELS = /premature|bad \w+ code|instead of RST|inconsistent/i;

const module = new WebAssembly.Module(binary);
let messageAt: number | undefined;

/** Four bytes for each pixel: red, green, blue and alpha, or the four inks. */
export function decompress(file: Uint8Array, { width, height, channels }: Outline): Uint8Array {
  const fail = (): never => {
    throw damagedJpeg(message());
  };
  const system = { environ_sizes_get: () => 0, environ_get: fail, proc_exit: fail };
  const turbo = new WebAssembly.Instance(module, {
    env: { setjmp: () => 0, longjmp: fail },
    wasi_snapshot_preview1: { ...system, fd_close: fail, fd_seek: fail, fd_write: fail },
  }).exports as unknown as Turbo;
  const memory = (): Uint8Array => new Uint8Array(turbo.memory.buffer);
  messageAt ??= new TextDecoder("latin1").decode(memory()).lastIndexOf(NO_ERROR);
  const message = (): string => new TextDecoder().decode(memory().subarray(messageAt, memory().indexOf(0, messageAt)));

  const length = width * height * 4;
  const [handle, input, output] = [turbo.tjInitDecompress(), turbo.malloc(file.length), turbo.malloc(length)];
  if (!handle || !input || !output) throw new RangeError("there is not enough memory to decode it");
  memory().set(file, input);
  const format = channels === 4 ? TJPF_CMYK : TJPF_RGBA;
  const status = turbo.tjDecompress2(handle, input, file.length, output, width, width * 4, height, format, 0);
  if (status !== 0 && (message().startsWith("tjDecompress2") || LOST_PIXELS.test(message()))) fail();
  return memory().slice(output, output + length);
}
