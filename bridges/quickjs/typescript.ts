// Strips TypeScript's types with sucrase, which keeps every line where it was.

interface ParserState {
  restoreFromSnapshot(snapshot: unknown): void;
}

/** `checkTime` is called now and then, and stops the work by throwing. */
export type Stripper = (source: string, checkTime: () => void) => string;

export async function loadStripper(): Promise<Stripper> {
  // Both by their paths, since a bundler would take the package's other build for its bare name.
  const [main, state] = await Promise.all([
    // @ts-expect-error its declarations are in another folder
    import("sucrase/dist/index.js"),
    // @ts-expect-error its declarations are in another folder
    import("sucrase/dist/parser/tokenizer/state.js"),
  ]);
  const { transform } = (main.transform ? main : main.default) as typeof import("sucrase");
  const parser = (state.default.default ?? state.default).prototype as ParserState;
  const { restoreFromSnapshot } = parser;

  // The parser backtracks, and 200 bytes of nested arrow functions can keep it busy for years.
  return (source, checkTime) => {
    parser.restoreFromSnapshot = function (snapshot) {
      checkTime();
      restoreFromSnapshot.call(this, snapshot);
    };
    try {
      const { code } = transform(source, { transforms: ["typescript"], disableESTransforms: true });
      refuseNamespaceValues(source, code);
      return code;
    } finally {
      parser.restoreFromSnapshot = restoreFromSnapshot;
    }
  };
}

/** sucrase drops a namespace with all that is in it, which is right only if it holds nothing but types. */
function refuseNamespaceValues(source: string, code: string): void {
  if (!source.includes("namespace")) return;
  const kept = code.split("\n");
  let opened: number | undefined;
  for (const [index, line] of source.split("\n").entries()) {
    if (/^\s*(export\s+)?namespace\s+[\w.$]+\s*\{/.test(line) && !kept[index]?.includes("namespace")) opened = index;
    else if (/^\s*(export\s+)?declare\b/.test(line) || /^\s*[\w$]/.test(kept[index] ?? "")) opened = undefined;
    if (opened !== undefined && /\bexport\s+(const|let|var|function|async|class|abstract|enum)\b/.test(line)) {
      const message = "A namespace that holds values is not supported. Put them in a module, or in an object.";
      throw Object.assign(new SyntaxError(message), { loc: { line: opened + 1 } });
    }
  }
}
