// The comments of a header, and which of them describe a declaration.

export class Comments {
  /** The start of each comment by its end, and its end by its start. */
  readonly #starts = new Map<number, number>();
  readonly #ends = new Map<number, number>();

  constructor(private readonly text: string) {}

  add(start: number, end: number): void {
    this.#starts.set(end, start);
    this.#ends.set(start, end);
  }

  /** The comments on lines of their own directly above `offset`. */
  above(offset: number): string | undefined {
    const found: string[] = [];
    for (let end = this.#skipBack(offset); this.#starts.has(end); ) {
      const start = this.#starts.get(end) as number;
      if (this.text.slice(this.text.lastIndexOf("\n", start) + 1, start).trim() !== "") break;
      found.push(withoutMarks(this.text.slice(start, end)));
      end = this.#skipBack(start);
    }
    return found.reverse().join("\n").trim() || undefined;
  }

  /** The comment that ends the line, if only punctuation lies between. */
  after(offset: number): string | undefined {
    let start = offset;
    while (/[ \t,;]/.test(this.text.charAt(start))) start++;
    const end = this.#ends.get(start);
    return (end && withoutMarks(this.text.slice(start, end)).trim()) || undefined;
  }

  /** Back over spaces and at most one line ending, but not into a comment. */
  #skipBack(offset: number): number {
    let at = offset;
    for (let lines = 0; at > 0 && !this.#starts.has(at) && /\s/.test(this.text.charAt(at - 1)); at--) {
      if (this.text[at - 1] === "\n" && ++lines > 1) break;
    }
    return at;
  }
}

function withoutMarks(comment: string): string {
  const text = comment.startsWith("//")
    ? comment.replace(/^\/+!?<? ?/, "")
    : comment
        .slice(2, -2)
        .replace(/^[*!]*<? ?/, "")
        .replace(/\n[ \t]*(\*+ ?)?/g, "\n");
  return text
    .replace(/^[@\\]brief /m, "")
    .split("\n")
    .map((line) => line.trimEnd())
    .join("\n");
}
