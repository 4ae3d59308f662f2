// Fetches the game's files, from the development server or from a build.
import { unpackFiles } from "../web/site/contents.js";
import { HEAD, type PackHead } from "./protocol.js";

export interface Pack extends PackHead {
  readonly files: Record<string, Uint8Array>;
}

export async function fetchPack(url: URL): Promise<Pack> {
  const response = await fetch(url);
  const type = response.headers.get("Content-Type") ?? "";
  if (response.status === 500 && type.startsWith("text/plain")) throw new Error(await response.text());
  // A server for a single-page app answers with its page for a file that it lacks.
  if (!response.ok || type.startsWith("text/html")) throw new Error(`Cannot fetch the game's files from ${url}`);
  const { [HEAD]: head, ...files } = unpackFiles(new Uint8Array(await response.arrayBuffer()));
  return { ...JSON.parse(new TextDecoder().decode(head)), files };
}
