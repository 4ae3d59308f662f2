// Patterns of paths, as in a .gitignore file, but in any case and with only `*`, `**` and `?` special.

/** A folder's path ends with "/". What matches a folder matches all in it. */
export function matcherOf(pattern: string): (path: string) => boolean {
  const parts = pattern.split("/").filter(Boolean);
  const isAnchored = pattern.startsWith("/") || parts.length > 1;
  const body = parts.map((part, index) => {
    const isLast = index === parts.length - 1;
    if (part === "**" && !isLast) return "(?:[^/]+/)*";
    const name = part.replace(/\*+|[?.+^$()[\]{}|\\]/g, (sign) =>
      sign === "?" ? "[^/]" : sign.startsWith("*") ? "[^/]*" : `\\${sign}`,
    );
    return isLast ? name : `${name}/`;
  });
  const regex = new RegExp(
    `${isAnchored ? "^" : "(?:^|/)"}${body.join("")}${pattern.endsWith("/") ? "/" : "(?:/|$)"}`,
    "iu",
  );
  return (path) => regex.test(path);
}
