// Fetches a site's packed files, all at once, and tells how far it has come.
import { messageOf } from "../../host/errors.js";
import type { Download } from "./contents.js";

export function downloadAll(
  downloads: readonly Download[],
  page: string,
  onProgress: (done: number, total: number) => void,
): Promise<Uint8Array<ArrayBuffer>[]> {
  const total = downloads.reduce((sum, { bytes }) => sum + bytes, 0);
  let done = 0;
  onProgress(done, total);

  async function download({ url }: Download): Promise<Uint8Array<ArrayBuffer>> {
    const counter = new TransformStream({
      transform(chunk, stream) {
        done += chunk.length;
        onProgress(done, total);
        stream.enqueue(chunk);
      },
    });
    try {
      const { ok, status, body } = await fetch(new URL(url, page));
      if (!ok || !body) throw new Error(`status ${status}`);
      const unpacked = body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
      return new Uint8Array(await new Response(unpacked).arrayBuffer());
    } catch (cause) {
      const advice = "Reload the page, or check that the whole site was copied.";
      throw new Error(`${url} did not load (${messageOf(cause)}). ${advice}`, { cause });
    }
  }

  return Promise.all(downloads.map(download));
}
