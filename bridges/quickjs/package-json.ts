// What a package.json says about which of its files a name stands for.

export type Request = "import" | "require";
export type Manifest = Readonly<Record<string, unknown>>;

const CONDITIONS: Record<Request, readonly string[]> = {
  import: ["browser", "import", "module", "default"],
  require: ["browser", "require", "default"],
};
const ENTRY_FIELDS: Record<Request, readonly string[]> = {
  import: ["module", "browser", "main"],
  require: ["browser", "main", "module"],
};

/** Every file of a package asks for its manifest, most often one after the other. */
let last = { text: "{}", manifest: {} as Manifest };

export function readManifest(path: string, text: string): Manifest {
  try {
    if (text !== last.text) last = { text, manifest: { ...JSON.parse(text) } };
    return last.manifest;
  } catch (cause) {
    throw new Error(`${path} is not valid JSON`, { cause });
  }
}

/** The files that may stand for a package with no `exports`, the best first. */
export function entriesOf(manifest: Manifest, how: Request): string[] {
  return ENTRY_FIELDS[how].map((field) => manifest[field]).filter((target) => typeof target === "string");
}

/** Looks a name up in `exports` or `imports`. What has only the other kind of module gives that, since both load. */
export function targetIn(table: unknown, name: string, how: Request): string | undefined {
  const targets = table as Record<string, unknown>;
  const choose = (target: unknown): string | undefined =>
    underConditions(target, CONDITIONS[how]) ?? underConditions(target, Object.values(CONDITIONS).flat());
  if (Object.hasOwn(targets, name)) return choose(targets[name]);
  for (const pattern of Object.keys(targets).sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)) {
    const [start = "", end] = pattern.split("*");
    if (end === undefined || !name.startsWith(start) || !name.slice(start.length).endsWith(end)) continue;
    return choose(targets[pattern])?.replaceAll("*", () => name.slice(start.length, name.length - end.length));
  }
  return undefined;
}

function underConditions(target: unknown, conditions: readonly string[]): string | undefined {
  if (typeof target === "string") return target;
  const choices = Object.entries(target ?? {}).filter(([key]) => Array.isArray(target) || conditions.includes(key));
  return choices.map(([, choice]) => underConditions(choice, conditions)).find(Boolean);
}
