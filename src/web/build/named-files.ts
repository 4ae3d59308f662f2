// The files that a script's text names: the modules that it imports, and any path in quotes.
import { posix } from "node:path";
import { folderOf } from "../../host/paths.js";

const QUOTED = String.raw`"((?:\\.|[^"\\\n])*)"|'((?:\\.|[^'\\\n])*)'`;
/** Comments and strings. A string's text is in a group. */
const TOKENS = {
  lua: new RegExp(String.raw`--\[=*\[[^]*?\]=*\]|--.*|${QUOTED}`, "g"),
  python: new RegExp(`#.*|"""[^]*?"""|'''[^]*?'''|${QUOTED}`, "g"),
  javascript: new RegExp(String.raw`/\*[^]*?\*/|//.*|${QUOTED}|\x60([^\x60\n]*)\x60`, "g"),
};
/** What comes before a string that is a module's name. */
const IMPORTS = /\b(require|import|from|import_module|__import__)\s*[(,]?\s*$/;
const IMPORTS_CHARACTERS = 40;
const PYTHON_IMPORT = /(?:\bfrom[ \t]+([\p{ID_Continue}.]+)[ \t]+)?\bimport\b[ \t]*(\([^)]*\)|(?:\\\r?\n|[^\n;])*)/gu;

export function languageOf(path: string): keyof typeof TOKENS | undefined {
  if (/\.lua$/i.test(path)) return "lua";
  if (/\.py$/i.test(path)) return "python";
  return /\.[mc]?[jt]s$/i.test(path) ? "javascript" : undefined;
}

/**
 * Paths from the game's folder, of which few exist. One that ends with "/" is how a computed path begins. A name is
 * tried from each folder above the script, since any of them may be all that it sees.
 */
export function namedFiles(script: string, source: string): Set<string> {
  const language = languageOf(script);
  const names: string[] = [];
  if (!language) return new Set();
  const code = source.replace(TOKENS[language], (token, ...rest) => {
    const at = rest.at(-2) as number;
    const text: string | undefined = rest.slice(0, -2).find((group) => group !== undefined);
    if (text === undefined) return "";
    names.push(text.replace(/^\.\//, "").replace(/(?<=\/)[^/]*?(%|\$?\{).*/, ""));
    if (IMPORTS.test(source.slice(Math.max(at - IMPORTS_CHARACTERS, 0), at))) names.push(...filesOf(text, language));
    return token.slice(0, 1);
  });
  if (language === "python") for (const module of pythonImports(code)) names.push(...filesOf(module, language));
  const paths = new Set(names);
  for (let base = folderOf(script); base; base = folderOf(base)) {
    for (const name of names) paths.add(posix.join(base, name));
  }
  return paths;
}

/** A name after `from … import` may be a module too. */
function pythonImports(code: string): string[] {
  return [...code.matchAll(PYTHON_IMPORT)].flatMap(([, from = "", list = ""]) =>
    list.split(",").map((item) => `${from}.${item.match(/[\p{ID_Continue}.]+/u)?.[0] ?? ""}`),
  );
}

function filesOf(module: string, language: keyof typeof TOKENS): string[] {
  if (language === "javascript") {
    const stem = posix.normalize(module).replace(/\.js$/, "");
    return module.startsWith(".") ? [".js", ".ts", "/index.js", "/index.ts"].map((ending) => stem + ending) : [];
  }
  const parts = module.split(/[./]/).filter(Boolean);
  const path = parts.join("/");
  if (language === "lua") return /[./]$/.test(module) ? [`${path}/`] : [`${path}.lua`, `${path}/init.lua`];
  const packages = parts.map((_, index) => parts.slice(0, index + 1).join("/"));
  return packages.flatMap((each) => [`${each}.py`, `${each}/__init__.py`]);
}
