// Serves the page from the adapter's process, where no stop holds it up, and passes on what it and the game say.
import type { Adapter, Pages } from "../../debug/adapter/adapter.js";
import type { ForPages, FromPage } from "../../debug/wire.js";
import { messageOf } from "../../host/errors.js";
import type { EngineMessage } from "../../web/protocol.js";
import { openBrowser } from "../../web/server/open-browser.js";
import type { Guest, PageServer } from "../../web/server/server.js";

export class PageRelay implements Pages {
  private server: Promise<PageServer | undefined> | undefined;
  private readonly pages = new Map<number, (message: EngineMessage) => void>();
  private lastPage = 0;
  private opening: NodeJS.Timeout | undefined;

  constructor(private readonly adapter: Adapter) {}

  take(message: ForPages): void {
    if (message.type === "page") this.pages.get(message.page)?.(message.message);
    else this.server = this.serve(message.port, message.open);
  }

  async close(): Promise<void> {
    const server = await this.server;
    clearTimeout(this.opening);
    await server?.close();
  }

  private async serve(port: number | undefined, opens: boolean): Promise<PageServer | undefined> {
    const { OLD_TAB_MS, startServer } = await import("../run/with-page.js");
    try {
      const server = await startServer(port, '"port"');
      server.admit = (send) => this.admit(send);
      this.adapter.print(`Playing at ${server.url}\n`, "console");
      this.opening = setTimeout(() => opens && this.pages.size === 0 && openBrowser(server.url), OLD_TAB_MS);
      return server;
    } catch (error) {
      this.adapter.fail(messageOf(error));
      return undefined;
    }
  }

  private admit(send: (message: EngineMessage) => void): Guest {
    const page = ++this.lastPage;
    const tell = (message: FromPage["message"]): void => this.adapter.tellGame({ type: "page", page, message });
    this.pages.set(page, send);
    tell({ type: "join" });
    return {
      take: tell,
      leave: () => {
        this.pages.delete(page);
        tell({ type: "leave" });
      },
    };
  }
}
