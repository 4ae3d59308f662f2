// The page's line to `trestle run`. It mends itself, also when the command has been started again.
import {
  BINARY_CHANNELS,
  BINARY_HEADER_BYTES,
  type EngineMessage,
  type PageMessage,
  SOCKET_PATH,
} from "../protocol.js";

const RETRY_MS = 400;

export interface ConnectionEvents {
  opened(): void;
  message(message: EngineMessage): void;
  closed(): void;
}

export class Connection {
  private socket: WebSocket | undefined;

  constructor(private readonly events: ConnectionEvents) {
    this.open();
  }

  /** What is said while the line is down is dropped. */
  send(message: PageMessage): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
  }

  private open(): void {
    const socket = new WebSocket(`ws://${location.host}${SOCKET_PATH}`);
    this.socket = socket;
    socket.binaryType = "arraybuffer";
    socket.onopen = () => this.events.opened();
    socket.onmessage = ({ data }) => this.events.message(decode(data));
    socket.onclose = () => {
      this.events.closed();
      this.retry();
    };
  }

  /** Browsers wait longer after each WebSocket that fails, so the knocking is done with plain requests. */
  private retry(): void {
    setTimeout(async () => {
      const answer = await fetch("/", { method: "HEAD" }).catch(() => undefined);
      if (answer?.ok) this.open();
      else this.retry();
    }, RETRY_MS);
  }
}

function decode(data: string | ArrayBuffer): EngineMessage {
  if (typeof data === "string") return JSON.parse(data);
  const bytes = new Uint8Array(data);
  return { type: BINARY_CHANNELS[bytes[0] as 0 | 1], bytes: bytes.subarray(BINARY_HEADER_BYTES) };
}
