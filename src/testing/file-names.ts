// Which files are tests.

export const TEST_NAMES =
  "*_test.lua, *_spec.lua, test_*.lua, test_*.py, *_test.py, *.test.js, *.test.mjs or *.test.ts";
/** The folders in which other runners look. */
export const TEST_FOLDER = /^(tests?|spec|__tests__)$/;

const ALWAYS = /^(.*_test\.(lua|py)|test_.*\.py|.*\.test\.[jt]s)$/s;
/** A helper or a module of the game may have such a name too. */
const USUALLY = /^(test_.*\.lua|.*_spec\.lua|.*\.test\.([mc][jt]s|[jt]sx))$/s;
const SOMETIMES = /^(tests?([-_].*)?|test[A-Z].*|.*[-_.](tests?|spec))\.(lua|py|[mc]?[jt]s|[jt]sx)$/s;
const SCRIPT = /\.(lua|py|[mc]?[jt]s)$/;

const DECLARES = /\btesting\.test\b|^\s*(async +)?def +test|["'](vitest|node:test)["']/m;
const USES_GLOBALS = /^(describe|it|test)\b[\w.]* *\(/m;
/** Such a file is for Node, under a runner of its own. */
export const IMPORTS_LIBRARY = /["']trestle-engine["'/]/;
const IMPORTS_RUNNER = /^(import|const)\b[^;=]*\b(describe|it|test)\b/m;

/**
 * A "possible" one is loaded to see, and may turn out to declare no test. `path` uses "/". `read` gives the file's
 * text, and is called only where the name leaves it open.
 */
export function testKind(path: string, read: () => string): "test" | "possible" | undefined {
  const [name = "", folder = ""] = path.split("/").reverse();
  if (name.startsWith(".")) return undefined;
  if (ALWAYS.test(name)) return "test";
  const isUsual = USUALLY.test(name);
  // Node runs every script in such a folder. The other runners go by the file's name alone.
  const isInFolder = TEST_FOLDER.test(folder) && SCRIPT.test(name) && !/\.(lua|py)$/.test(name);
  if (!isUsual && !isInFolder && !SOMETIMES.test(name)) return undefined;
  const text = read();
  if (IMPORTS_LIBRARY.test(text)) return undefined;
  if (isUsual) return DECLARES.test(text) || USES_GLOBALS.test(text) ? "test" : "possible";
  return DECLARES.test(text) || (USES_GLOBALS.test(text) && !IMPORTS_RUNNER.test(text)) ? "possible" : undefined;
}
