// The Unicode bidirectional algorithm, which tells the parts of a paragraph that run from right to left.
import factory from "bidi-js";

// Its types describe an ES module, in a package that says it is CommonJS.
const bidi = (factory as unknown as typeof factory.default)();

/** For each UTF-16 unit, how deeply it is embedded. An odd level runs from right to left. */
export function levelsOf(paragraph: string): Uint8Array {
  // The library reads single units, so a pair is replaced by two of its kind.
  const plain = paragraph.replace(/[\u{10000}-\u{10ffff}]/gu, (pair) => {
    if (/[\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u.test(pair)) return "\u05d0\u05d0";
    return /\p{L}/u.test(pair) ? "aa" : "!!";
  });
  return bidi.getEmbeddingLevels(plain).levels;
}

/** Text as it looks from right to left, for a font that cannot turn it round itself. */
export function reversed(text: string): string {
  const clusters = text.match(/.\p{M}*/gsu) ?? [];
  return clusters.reduceRight((turned, cluster) => turned + (bidi.getMirroredCharacter(cluster) ?? cluster), "");
}
