// Finds a Python test that is written as for pytest. Nothing would run it, and its file would pass.

const DEFINITION = /^(?:async +)?def +(test_\w*)/;
/** A file that looks through its own names may declare its tests in a loop. */
const REFLECTION = /\b(?:globals|locals|vars|dir|getmembers)\(/;

/** The first module-level `def test_…` that has no decorator, and that nothing else names. */
export function undeclaredTest(source: string): { name: string; line: number } | undefined {
  if (REFLECTION.test(source)) return undefined;
  const mentions = new Map<string, number>();
  for (const [name] of source.matchAll(/\btest_\w*/g)) mentions.set(name, (mentions.get(name) ?? 0) + 1);
  let isDecorated = false;
  for (const [index, text] of source.split("\n").entries()) {
    const name = text.match(DEFINITION)?.[1];
    if (name && !isDecorated && mentions.get(name) === 1) return { name, line: index + 1 };
    if (/^[@\w]/.test(text)) isDecorated = text.startsWith("@");
  }
  return undefined;
}
