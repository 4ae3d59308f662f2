// Steps through Lua's tokens, and hands each to the outliner.
import { Outliner } from "../../../src/host/reload/outline.js";
import type { Token } from "./tokens.js";

/** Lua's own compiler has the words for it. */
export class NotLua extends Error {}

export class Cursor {
  protected next = 0;
  protected readonly out = new Outliner();

  constructor(
    protected readonly source: string,
    protected readonly tokens: readonly Token[],
  ) {}

  protected get token(): Token {
    return this.tokens[this.next] as Token;
  }

  protected take(): Token {
    const { token } = this;
    if (token.kind === "end") throw new NotLua();
    this.next++;
    if (token.text !== ";") this.out.token(token.text, token.lastLine);
    return token;
  }

  protected accept(text: string): boolean {
    return this.token.text === text && this.take() !== undefined;
  }

  protected expect(text: string): true {
    if (!this.accept(text)) throw new NotLua();
    return true;
  }

  protected name(): string {
    if (this.token.kind !== "name") throw new NotLua();
    return this.take().text;
  }

  protected list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** Up to the end of the last token taken. */
  protected textFrom(at: number): string {
    const last = this.tokens[this.next - 1] as Token;
    return this.source.slice(at, last.at + last.text.length);
  }
}
