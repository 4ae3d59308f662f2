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
      return transform(source, { transforms: ["typescript"], disableESTransforms: true }).code;
    } finally {
      parser.restoreFromSnapshot = restoreFromSnapshot;
    }
  };
}
