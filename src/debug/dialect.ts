// How this client counts lines and names files.
import { basename, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { DebugProtocol } from "@vscode/debugprotocol";
import type { Breakpoint } from "./breakpoints/breakpoint.js";

/** All scripts take turns on one thread. */
export const THREAD = 1;

export class Dialect {
  firstLine = 1;
  firstColumn = 1;
  usesUris = false;

  lineIn(line: number): number {
    return line + 1 - this.firstLine;
  }

  lineOut(line: number): number {
    return line - 1 + this.firstLine;
  }

  pathIn(path: string): string {
    return path.startsWith("file://") ? fileURLToPath(path) : resolve(path);
  }

  source(path: string): DebugProtocol.Source {
    return { name: basename(path), path: this.usesUris ? pathToFileURL(path).href : path };
  }

  breakpoint({ id, line, problem }: Breakpoint): DebugProtocol.Breakpoint {
    return { id, verified: problem === undefined, line: this.lineOut(line), message: problem };
  }
}
