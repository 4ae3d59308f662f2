// A module ends when its file is gone, or when an edit takes out the last import of it.
import type { FileEdit } from "./compare.js";
import type { Libraries } from "./libraries.js";
import type { Code } from "./outline.js";
import type { Removal } from "./plan.js";
import { namesOf, type Program } from "./program.js";

/** Takes them out of the program. All their statements count as removed. */
export function dropModules(
  program: Program,
  script: string,
  edits: readonly FileEdit[],
  missing: readonly string[],
  libraries: Libraries,
): Map<string, Removal[]> {
  const lost = edits.flatMap(({ before, after }) => {
    const staying = importsOf(after.statements);
    return importsOf(before.statements).filter((name) => !staying.includes(name));
  });
  const isImported = (file: string): boolean =>
    program.filesWith(namesOf(file)).some((other) => {
      const { statements, functions } = program.outline(other);
      return other !== file && importsOf([...statements, ...functions]).some((name) => namesOf(file).includes(name));
    });
  const dropped = new Map<string, Removal[]>();
  const drop = (file: string): void => {
    const { statements, isShared } = program.outline(file);
    dropped.set(
      file,
      statements.map((code) => ({ file, code, step: program.stepOf({ file, code }), isShared })),
    );
    lost.push(...importsOf(statements));
    program.modules.delete(file);
  };
  for (const file of missing) drop(file);
  for (const name of lost) {
    // A package stays, as it could take long to load again.
    const named = program.files.filter((file) => file !== script && namesOf(file).includes(name));
    for (const file of named) if (!libraries.isInstalled(file) && !isImported(file)) drop(file);
  }
  return dropped;
}

function importsOf(codes: readonly Code[]): string[] {
  return codes.flatMap(({ imports }) => imports.map(({ module }) => module));
}
