// One walk over a file's syntax. It refuses what tsc would drop without a word, since only its checker complains.
import * as ts from "typescript-6";
import type { Stretch } from "./lines.js";
import { SourceFault } from "./source-fault.js";

export const NO_COMMONJS = "This is CommonJS, and a TypeScript file is an ES module.";

export interface Survey {
  readonly enums: ts.EnumDeclaration[];
  /** The code that tsc writes in another place. */
  readonly moved: Stretch[];
}

export function survey(file: ts.SourceFile, options: ts.CompilerOptions): Survey {
  const found: Survey = { enums: [], moved: [] };
  const visit = (node: ts.Node): void => {
    if (ts.isEnumDeclaration(node)) found.enums.push(node);
    else if (ts.isDecorator(node)) {
      checkDecorator(node, Boolean(options.experimentalDecorators));
      found.moved.push({ start: node.pos, end: node.end, rank: "least" });
    } else if (ts.isConstructorDeclaration(node) && node.body) {
      found.moved.push({ start: node.pos, end: node.body.statements.pos, rank: "least" });
    } else if (ts.isPropertyDeclaration(node) && !options.useDefineForClassFields) {
      const isStatic = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static;
      if (!isStatic) found.moved.push({ start: node.pos, end: node.end, rank: "less" });
    } else if (ts.isExportAssignment(node) && node.isExportEquals && ts.isSourceFile(node.parent)) {
      throw new SourceFault(`${NO_COMMONJS} Write "export default".`, ts.getTokenPosOfNode(node));
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return found;
}

function checkDecorator(decorator: ts.Decorator, isLegacy: boolean): void {
  const { parent: node } = decorator;
  const isValid = (legacy: boolean): boolean => ts.nodeCanBeDecorated(legacy, node, node.parent, node.parent.parent);
  if (isValid(isLegacy)) return;
  const cure = ` It is with "experimentalDecorators": ${!isLegacy} in tsconfig.json.`;
  throw new SourceFault(
    `A decorator is not valid here.${isValid(!isLegacy) ? cure : ""}`,
    ts.getTokenPosOfNode(decorator),
  );
}
