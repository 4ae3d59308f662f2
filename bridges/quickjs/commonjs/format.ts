// Whether a file that has no `import` or `export` is CommonJS.
import type { ScriptLink } from "../../../src/host/bridge.js";
import type { Import, ModuleList } from "../module-list.js";
import { packageOf, resolve } from "../resolve.js";
import { requestsIn } from "../specifiers.js";

const NAMES_IT = /\b(module|exports|require)\b/;
const USES_IT = /\bmodule\s*(\.\s*exports\b|\[)|\bexports\s*[.[=,)]|\brequire\s*\(/;
/** A UMD file asks first, and otherwise sets a global. */
const ASKS_FOR_IT = /\btypeof\s*\(?\s*(module|exports)\b/;

export const mustBeCommonJs = (file: string): boolean => /\.cjs$/i.test(file);

/** For a file that runs as an ES module and has no exports: why it has none, if it is UMD. */
export function whyNoExports(text: string): string | undefined {
  if (!ASKS_FOR_IT.test(text)) return undefined;
  return "It was first imported with no names, and so has set a global instead. Import it the same way everywhere.";
}

/** `asked` is the first import of the file. The script itself has none. */
export function mayBeCommonJs(
  { link, modules }: { link: ScriptLink; modules: ModuleList },
  file: string,
  text: string,
  asked: Import | undefined,
): boolean {
  if (!/\.js$/i.test(file)) return false;
  if (asked?.how === "require") return true;
  if (!NAMES_IT.test(text)) return false;
  const isForEffect = asked ? importsForEffect(modules.textOf(asked.importer), asked.specifier) : file === link.file;
  if (!isForEffect) return true;
  if (!ASKS_FOR_IT.test(text)) return packageOf(file) !== undefined || USES_IT.test(text);
  // Nobody would get its exports, so its global is what is wanted; unless it is there to extend another module.
  return requestsIn(text).some(({ specifier, how }) => how === "require" && isFound(link, file, specifier));
}

/** Whether the import is a statement that takes nothing: `import "a"`, or `await import("a")`. */
function importsForEffect(text: string, specifier: string): boolean {
  const bare =
    /\bimport\s*["']([^"'\n]*)["']|(?:^|[;{}])[ \t]*(?:await\s+)?import\(\s*["']([^"'\n]*)["']\s*\)[ \t]*(?:;|$)/gm;
  return [...text.matchAll(bare)].some(([, statement, call]) => (statement ?? call) === specifier);
}

function isFound(link: ScriptLink, file: string, specifier: string): boolean {
  try {
    return resolve(link, file, specifier, "require") !== undefined;
  } catch {
    return false;
  }
}
