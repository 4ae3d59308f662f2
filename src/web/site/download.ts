// Fetches a site's packed files, all at once, and tells how far it has come.
import { messageOf } from "../../host/errors.js";
import type { Download } from "./contents.js";

/** Unpacks a file. A runtime that the browser has cached is never asked for. */
export type Packed = () => Promise<Uint8Array<ArrayBuffer>>;

export function downloadAll(
  downloads: readonly Download[],
  page: string,
  onProgress: (done: number, total: number) => void,
): Promise<Packed[]> {
  const total = downloads.reduce((sum, { bytes }) => sum + bytes, 0);
  let done = 0;
  onProgress(done, total);

  async function download({ url, bytes }: Download): Promise<Packed> {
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
      const packed = await new Response(body.pipeThrough(counter)).arrayBuffer();
      if (packed.byteLength !== bytes) throw new Error(`${packed.byteLength} bytes came, not ${bytes}`);
      return () => gunzip(packed);
    } catch (cause) {
      throw didNotLoad(url, cause);
    }
  }

  return Promise.all(downloads.map(download));
}

/** Gives the text at each address, by the same keys. */
export async function downloadTexts(
  urls: Readonly<Record<string, string>>,
  page: string,
): Promise<Map<string, string>> {
  const texts = Object.entries(urls).map(async ([key, url]): Promise<[string, string]> => {
    try {
      const response = await fetch(new URL(url, page));
      if (!response.ok) throw new Error(`status ${response.status}`);
      return [key, await response.text()];
    } catch (cause) {
      throw didNotLoad(url, cause);
    }
  });
  return new Map(await Promise.all(texts));
}

function didNotLoad(url: string, cause: unknown): Error {
  const advice = "Reload the page, or check that the whole site was copied.";
  return new Error(`${url} did not load (${messageOf(cause)}). ${advice}`, { cause });
}

async function gunzip(packed: ArrayBuffer): Promise<Uint8Array<ArrayBuffer>> {
  const stream = (new Response(packed).body as ReadableStream).pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
