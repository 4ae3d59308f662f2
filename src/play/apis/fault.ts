// Where an API's module went wrong as it was imported.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

export interface Fault {
  readonly file: string;
  readonly line: number;
}

export async function faultAmong(files: readonly string[], error: unknown): Promise<Fault | undefined> {
  if (!(error instanceof Error)) return undefined;
  const own = files.filter((file) => !/[\\/]node_modules[\\/]/.test(file));
  for (const row of error.stack?.split("\n") ?? []) {
    const [, line] = row.match(/:(\d+)(:\d+\)?)?$/) ?? [];
    const file = own.find((each) => row.includes(`${pathToFileURL(each)}?`) || row.includes(`${each}:`));
    if (file && line) return { file, line: Number(line) };
  }
  return error instanceof SyntaxError ? firstUnparsed(own.filter((file) => /\.m?js$/.test(file))) : undefined;
}

/** Node does not say where a module's syntax is wrong. */
async function firstUnparsed(files: readonly string[]): Promise<Fault | undefined> {
  const { parse } = await import("acorn");
  for (const file of files) {
    try {
      parse(readFileSync(file, "utf8"), { ecmaVersion: "latest", sourceType: "module" });
    } catch (error) {
      const line = (error as { loc?: { line: number } }).loc?.line;
      if (line) return { file, line };
    }
  }
  return undefined;
}
