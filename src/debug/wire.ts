// What the adapter and the game's process say to each other.
import { deserialize, serialize } from "node:v8";
import type { EngineMessage, PageMessage } from "../web/protocol.js";

/** The game's process has a pipe for each way, so its standard output and error are free for anything to write to. */
export const PIPES = { toGame: 3, fromGame: 4 } as const;
/** A game that has been told to end gets this long. It may be stuck in native code. */
export const GRACE_MS = 10_000;

/** A client's request, of which only `seq` and `command` have been checked. */
export interface Request {
  readonly seq: number;
  readonly command: string;
  readonly arguments?: unknown;
}

export type FromPage = { type: "page"; page: number; message: PageMessage | { type: "join" } | { type: "leave" } };

export type ToGame = { type: "request"; request: Request } | FromPage | { type: "end" };

export type ForPages =
  /** Without a port, it is the usual one. */
  { type: "serve"; port: number | undefined; open: boolean } | { type: "page"; page: number; message: EngineMessage };

export type FromGame =
  | { type: "response"; seq: number; body?: object | undefined; error?: string | undefined }
  | { type: "event"; event: string; body?: object | undefined }
  | ForPages;

const LENGTH_BYTES = 4;

export function packet(message: ToGame | FromGame): Buffer {
  const body = serialize(message);
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(body.length);
  return Buffer.concat([length, body]);
}

/** Gives the function that takes a pipe's bytes. */
export function packetReader<Message>(take: (message: Message) => void): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let [size, wanted] = [0, LENGTH_BYTES];
  return (chunk) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size < wanted) return;
    let bytes = Buffer.concat(chunks);
    for (;;) {
      wanted = LENGTH_BYTES + (bytes.length < LENGTH_BYTES ? 0 : bytes.readUInt32LE());
      if (bytes.length < wanted) break;
      take(deserialize(bytes.subarray(LENGTH_BYTES, wanted)));
      bytes = bytes.subarray(wanted);
    }
    [chunks, size] = [[bytes], bytes.length];
  };
}
