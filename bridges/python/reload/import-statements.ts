// What an `import` statement asks for, and the names that it binds.
import type { Import } from "../../../src/host/reload/outline.js";

/** `words` are its tokens, and `file` is the one that it is in. */
export function readImports(words: readonly string[], file: string): { imports: Import[]; names: string[] } {
  const keyword = words.indexOf("import");
  const from = keyword > 0 ? lastWord(words.slice(1, keyword).join(""), file) : undefined;
  const list = words.slice(keyword + 1).filter((word) => word !== "(" && word !== ")");
  const imports: Import[] = [];
  const names: string[] = [];
  for (const entry of list.join(" ").replaceAll(" . ", ".").split(",")) {
    const [path = "", alias] = entry.trim().split(" as ");
    if (!path) continue;
    const parts = path.split(".");
    const as = alias ?? (parts[0] as string);
    if (path !== "*") names.push(as);
    if (from === undefined) {
      // `import a.b` binds `a`, through which both are read.
      if (alias) imports.push({ module: parts.at(-1) as string, name: "", as });
      else imports.push(...parts.map((module, at) => ({ module, name: "", as: parts.slice(0, at + 1).join(".") })));
    } else if (path === "*") imports.push({ module: from, name: "", as: "", copies: true });
    // The text does not tell a package's variable from its module.
    else imports.push({ module: from, name: path, as }, { module: path, name: "", as });
  }
  return { imports, names };
}

function lastWord(module: string, file: string): string {
  return module.split(".").at(-1) || (file.split("/").at(-1 - module.length) ?? "");
}
