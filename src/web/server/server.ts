// Serves the page on loopback. Its prompt runs code, so only that page may connect.
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { type WebSocket, WebSocketServer } from "ws";
import { readBundled } from "../bundled.js";
import { PAGE_POLICY, pageDocument } from "../document.js";
import {
  BINARY_CHANNELS,
  BINARY_HEADER_BYTES,
  type EngineMessage,
  type PageMessage,
  SOCKET_PATH,
} from "../protocol.js";
import { readMessage } from "./read-message.js";

const LOOPBACK = "127.0.0.1";
/** Any port will do, so that the page also works through a forwarded one. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;
const MAX_MESSAGE_BYTES = 2 ** 18;
const CLOSE_WAIT_MS = 500;
const CLOSE_CODES = { goingAway: 1001, badMessage: 1008 };
const PAGE_FILES = { script: "live.js", styles: "live.css", icon: "icon.svg" };

const TYPES: Record<string, string> = {
  "": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

const HEADERS = {
  "Content-Security-Policy": `${PAGE_POLICY}; frame-ancestors 'none'`,
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

/** A page that has connected. */
export interface Guest {
  take(message: PageMessage): void;
  leave(): void;
}

export type Admit = (send: (message: EngineMessage) => void) => Guest;

export class PageServer {
  /** While it is not set, pages are turned away and try again. */
  admit: Admit | undefined;
  private readonly http: Server = createServer((request, response) => this.answer(request, response));
  private readonly sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  /** All that is served. No request reaches the disk. */
  private readonly files = new Map<string, string | Uint8Array>([
    ["/", pageDocument({ title: "Trestle", ...PAGE_FILES })],
    ...Object.values(PAGE_FILES).map((name) => [`/${name}`, readBundled(name)] as const),
  ]);

  constructor() {
    this.http.on("upgrade", (request, socket, head) => {
      const { admit } = this;
      if (admit && request.url === SOCKET_PATH && request.headers.origin && isOwn(request)) {
        this.sockets.handleUpgrade(request, socket, head, (opened) => converse(opened, admit));
      } else {
        socket.on("error", () => undefined);
        socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n", () => socket.destroy());
      }
    });
  }

  get url(): string {
    return `http://${LOOPBACK}:${(this.http.address() as AddressInfo).port}/`;
  }

  /** Takes the first of these ports that it can have, and gives false if there is none. 0 is any port. */
  async listen(ports: readonly number[]): Promise<boolean> {
    for (const port of ports) {
      try {
        await once(this.http.listen(port, LOOPBACK), "listening");
        return true;
      } catch (error) {
        if (!["EADDRINUSE", "EACCES"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      }
    }
    return false;
  }

  async close(): Promise<void> {
    this.admit = undefined;
    const closed = new Promise((resolve) => this.http.close(resolve));
    this.http.closeAllConnections();
    const pages = [...this.sockets.clients];
    const gone = pages.map((page) => new Promise((resolve) => page.once("close", resolve)));
    for (const page of pages) page.close(CLOSE_CODES.goingAway);
    // A frozen tab never answers.
    const timer = setTimeout(() => pages.map((page) => page.terminate()), CLOSE_WAIT_MS);
    await Promise.all([closed, ...gone]);
    clearTimeout(timer);
  }

  private answer(request: IncomingMessage, response: ServerResponse): void {
    const reply = (status: number, body: string | Uint8Array, type = "text/plain; charset=utf-8"): void => {
      response.writeHead(status, { ...HEADERS, "Content-Type": type }).end(body);
    };
    const [path = ""] = (request.url ?? "").split("?");
    const file = this.files.get(path);
    if (!isOwn(request)) reply(403, "This page answers only to 127.0.0.1 and localhost.\n");
    else if (request.method !== "GET" && request.method !== "HEAD") reply(405, "Only GET and HEAD are allowed.\n");
    else if (file === undefined) reply(404, "There is no such file.\n");
    else reply(200, file, TYPES[extname(path)]);
  }
}

/** Host shows up a site whose name has been pointed at loopback, and Origin a site that calls across. */
function isOwn({ headers: { host = "", origin } }: IncomingMessage): boolean {
  return OWN_HOST.test(host) && (origin === undefined || origin === `http://${host}`);
}

function converse(socket: WebSocket, admit: Admit): void {
  const guest = admit((message) => socket.send(encode(message)));
  socket.on("message", (data) => {
    if (socket.readyState !== socket.OPEN) return;
    const message = readMessage(String(data));
    if (message) guest.take(message);
    else socket.close(CLOSE_CODES.badMessage, "That is not a message of this page");
  });
  socket.on("error", () => undefined); // "close" follows.
  socket.on("close", () => guest.leave());
}

function encode(message: EngineMessage): string | Buffer {
  if (message.type !== "frame" && message.type !== "sound") return JSON.stringify(message);
  const header = Buffer.alloc(BINARY_HEADER_BYTES);
  header[0] = BINARY_CHANNELS.indexOf(message.type);
  return Buffer.concat([header, message.bytes]);
}
