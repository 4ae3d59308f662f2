// Paths inside a game.

/** The plain form of a path inside the game folder. One that leaves the folder is an error. */
export function gamePath(path: string): string {
  const refuse = (why: string): Error =>
    new Error(`The path ${JSON.stringify(path.slice(0, 200))} ${why}. Use a path inside the game's folder.`);
  if (/^([\\/]|[a-z]:)/i.test(path)) throw refuse("is absolute");
  if (path.includes("\0")) throw refuse("holds a NUL character");
  const parts: string[] = [];
  for (const part of path.normalize("NFC").split(/[\\/]/)) {
    if (part === ".." && parts.pop() === undefined) throw refuse("leaves the folder");
    if (part !== ".." && part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

/** "" for a file at the top. */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

/** The last part of a path. */
export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}
