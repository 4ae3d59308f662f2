// The text of a log point, in which `{expression}` stands for a value.

/** An expression may have braces and strings of its own. `\{` is a brace, and so is one that is never closed. */
export function fillIn(message: string, print: (code: string) => string): string {
  let filled = "";
  for (let at = 0; at < message.length; at++) {
    const end = message[at] === "{" ? closing(message, at) : undefined;
    if (end !== undefined) {
      filled += print(message.slice(at + 1, end));
      at = end;
    } else filled += message[/^\\[{}]/.test(message.slice(at, at + 2)) ? ++at : at];
  }
  return filled;
}

function closing(message: string, start: number): number | undefined {
  let depth = 0;
  for (const { 0: token, index } of message.slice(start).matchAll(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[{}]/g)) {
    depth += Number(token === "{") - Number(token === "}");
    if (depth === 0) return index > 1 ? start + index : undefined;
  }
  return undefined;
}
