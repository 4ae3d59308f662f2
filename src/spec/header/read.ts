// Annotated C and C++ headers to the functions that they put in the table.
import type { Problems, SpecSource } from "../errors.js";
import { snakeCase, stemOf } from "../names.js";
import { didYouMean } from "../suggest.js";
import { cleanText } from "../text.js";
import type { CppFunction } from "./cpp-model.js";
import { loadGrammar } from "./grammar.js";
import { Preprocessor } from "./preprocess.js";
import type { Annotated } from "./read-declarations.js";
import { DeclarationReader } from "./read-declarations.js";
import { Symbols } from "./symbols.js";

/** Finds the header that `#include "path"` means in the file `from`. It must name one file always the same way. */
export type Include = (path: string, from: string) => SpecSource | undefined;

/** A header that is only included gives its types and enums, but not its functions. */
export async function readHeaders(
  sources: readonly SpecSource[],
  problems: Problems,
  include?: Include,
): Promise<CppFunction[]> {
  const withTree = await loadGrammar();
  const preprocessor = new Preprocessor(withTree, problems);
  const symbols = new Symbols();
  const seen = new Set<string>();
  const annotated: Annotated[][] = [];

  const read = (source: SpecSource): void => {
    if (seen.has(source.file)) return;
    seen.add(source.file);
    const header = preprocessor.run(source, (path) => {
      const found = include?.(path, source.file) ?? sources.find(({ file }) => `/${file}`.endsWith(`/${path}`));
      if (found) read({ file: found.file, text: cleanText(found.text) });
    });
    const annotations = sources.some(({ file }) => file === source.file) ? header.annotations : [];
    const reader = new DeclarationReader({ ...header, annotations }, symbols, preprocessor, problems);
    annotated.push(withTree(header.code, (root) => reader.read(root)));
  };
  for (const source of sources) read(source);

  if (annotated.flat().length === 0 && problems.count === 0 && sources[0]) {
    const hint = "Write API_FUNCTION(APITable_Drawing_Clear) over each function that scripts may call.";
    problems.add({ source: sources[0], offset: 0, length: 1 }, "No function is annotated.", hint);
  }
  return annotated.flat().flatMap((fn) => withSlot(fn, symbols, problems) ?? []);
}

/** `APITable_Drawing_Clear` is the table's name, the interface's, and the function's. */
function withSlot(
  { annotation, path, ...fn }: Annotated,
  symbols: Symbols,
  problems: Problems,
): CppFunction | undefined {
  const { slot, at } = annotation;
  const enumerator = symbols.find(symbols.enumerators, slot, path) ?? symbols.bareEnumerators.get(slot);
  if (!enumerator) {
    const hint = "Add it to the enum that names the slots, and include or pass that enum's header.";
    problems.add(at, `No enum has the slot ${slot}.`, hint + didYouMean(slot, symbols.enumerators.keys()));
    return undefined;
  }
  const { name, enumName, value } = enumerator;
  if (value === undefined || value < 0n) {
    const message = `The number of ${name} ${value === undefined ? "cannot be worked out" : "is negative"}.`;
    problems.add(enumerator.at, message, "Give it a plain number, from 0 up.");
    return undefined;
  }
  const parts = name.startsWith(`${enumName}_`)
    ? name.slice(enumName.length + 1).split("_")
    : name.split("_").slice(enumerator.isScoped || !name.includes("_") ? 0 : 1);
  const owner = parts.length > 1 ? parts.shift() : path.at(-1);
  return {
    ...fn,
    interface: owner ? snakeCase(owner) : stemOf(at.source.file),
    slotName: parts.join("_"),
    slot: Number(value),
  };
}
