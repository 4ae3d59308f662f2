// The plugin under `vite`: it serves the game's files, tells of saves, and shows what the pages report.
import { join } from "node:path";
import type { ViteDevServer } from "vite";
import { platform } from "#platform";
import { inert } from "../cli/terminal.js";
import { messageOf } from "../host/errors.js";
import { runtimePath } from "../platform/runtime-files.js";
import { type Watcher, watchFolder } from "../play/watch.js";
import { RUNTIME_FILES } from "../web/build/runtimes.js";
import type { Problem } from "../web/protocol.js";
import { EVENTS, type Report } from "./protocol.js";
import type { PublishedFiles } from "./published-files.js";

/** From Vite's `base`. */
export const PACK_PATH = "@trestle/game";
export const RUNTIMES_PATH = "@trestle/runtimes/";

export function serveGame(server: ViteDevServer, files: PublishedFiles): Promise<Watcher> {
  const { ws, config } = server;
  const routes = new Map<string, (query: URLSearchParams) => Promise<Uint8Array>>([
    [config.base + PACK_PATH, (query) => files.changes(Number(query.get("since")) || 0)],
  ]);
  // Vite finds them by itself only in some layouts of node_modules.
  for (const file of RUNTIME_FILES) {
    routes.set(config.base + RUNTIMES_PATH + runtimePath(file), () => platform.runtimeFile(file));
  }
  server.middlewares.use(async (request, response, next) => {
    const [path = "", query] = (request.url ?? "").split("?");
    const route = routes.get(path);
    if (!route) return next();
    const [status, type, body] = await route(new URLSearchParams(query)).then(
      (bytes) => [200, "application/octet-stream", bytes] as const,
      (error) => [500, "text/plain; charset=utf-8", messageOf(error)] as const,
    );
    response.writeHead(status, { "Content-Type": type, "Cache-Control": "no-store" }).end(body);
  });

  let isShowing = false;
  ws.on(EVENTS.restart, () => ws.send({ type: "full-reload" }));
  ws.on(EVENTS.report, ({ notices, fresh, standing }: Report) => {
    for (const problem of fresh) {
      const text = [`${problem.place}: ${problem.message}`, frameOf(problem), stackOf(problem)].filter(Boolean);
      config.logger.error(inert(text.join("\n")), { timestamp: true });
    }
    for (const text of notices) config.logger.info(inert(text), { timestamp: true });
    const shown = fresh[0] ?? standing;
    // An update takes the overlay away. It also comes first, since a page reloads if its first finds an overlay.
    if (shown || isShowing) ws.send({ type: "update", updates: [] });
    isShowing = shown !== undefined;
    if (!shown) return;
    const id = join(files.root, shown.place);
    const err = { plugin: "trestle", id, message: shown.message, frame: frameOf(shown), stack: stackOf(shown) };
    ws.send({ type: "error", err });
  });

  return watchFolder(files.root, {
    onChange: () => ws.send({ type: "custom", event: EVENTS.saved }),
    onError: (error) => config.logger.error(inert(messageOf(error)), { timestamp: true }),
    isNeeded: (file) => files.paths.includes(file),
  });
}

function frameOf({ excerpt, line: at }: Problem): string {
  const width = String(excerpt.at(-1)?.line).length;
  // Vite's overlay trims the text, so no row may begin with a space.
  return excerpt.map(({ line, text }) => `${String(line).padEnd(width)} ${line === at ? ">" : "|"} ${text}`).join("\n");
}

function stackOf({ stack }: Problem): string {
  return stack.map((row) => `    ${row}`).join("\n");
}
