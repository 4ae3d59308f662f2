// Outlines a module. Only a reload under the rule "keep" loads this folder, and acorn with it.
import type { AnyNode, Identifier, Literal, ModuleDeclaration } from "acorn";
import { type FunctionOutline, Outliner, type Statement } from "../../../../src/host/reload/outline.js";
import { sourceOf } from "./names.js";
import { join, piecesAfterEdit } from "./pieces.js";
import type { Piece, Plan, Unit } from "./plan.js";
import { Tokens } from "./tokens.js";
import { Walker } from "./walker.js";

/** What `import "./file.js"` asks for: no variable has this name. */
const NOTHING = "<nothing>";

/**
 * With an outline of another version, it parses only the statements that differ. For text that does not parse, it
 * throws a `SyntaxError` with the position in `pos`. What is wrong only between statements is left for QuickJS to find.
 */
export function outlineOf(code: string, checkTime: () => void, last?: Plan): Plan {
  let pieces: Piece[] | undefined;
  try {
    pieces = last && piecesAfterEdit(last, code, (stretch) => piecesOf(stretch, checkTime));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  return join(code, pieces ?? piecesOf(code, checkTime));
}

function piecesOf(code: string, checkTime: () => void): Piece[] {
  const outliner = new Outliner();
  const tokens = new Tokens(code, outliner, checkTime);
  const walker = new Walker(outliner, tokens);
  const pieces: Piece[] = [];
  let exports: string[] = [];
  for (const node of tokens.program.body) {
    if (node.type === "EmptyStatement") continue;
    const statement = outliner.beginStatement(tokens.lineAt(node.start));
    const earlier = pieces.at(-1)?.statement === statement ? pieces.pop() : undefined;
    if (!earlier) {
      walker.beginStatement();
      exports = [];
    }
    statement.hoisted = isHoisted(node) && (!earlier || statement.hoisted);
    tokens.seek(node.start);
    if (isModuleDeclaration(node)) exports.push(...visitDeclaration(walker, node, statement));
    else walker.visit(node);
    tokens.upTo(node.end);
    walker.names.settle();
    const { declares, units, fields } = walker;
    pieces.push({
      start: earlier?.start ?? node.start,
      end: node.end,
      statement,
      declares,
      exports,
      functions: [],
      units,
      fields,
    });
  }
  outliner.finish();
  const functions = new Map(pieces.map(({ statement, functions }) => [statement, functions as FunctionOutline[]]));
  for (const fn of outliner.functions) functions.get(fn.statement)?.push(fn);
  for (const { units } of pieces) inOrder(units as Unit[]);
  return pieces;
}

function inOrder(units: Unit[]): void {
  for (const { children } of units) inOrder(children);
  if (units.length > 1) units.sort((a, b) => a.position - b.position);
}

function isModuleDeclaration(node: AnyNode): node is ModuleDeclaration {
  return node.type === "ImportDeclaration" || node.type.startsWith("Export");
}

function isHoisted(node: AnyNode): boolean {
  const declaration = isModuleDeclaration(node) && "declaration" in node ? node.declaration : node;
  return !declaration || isModuleDeclaration(declaration) || declaration.type === "FunctionDeclaration";
}

/** Gives the names under which it exports what is declared elsewhere. */
function visitDeclaration(walker: Walker, node: ModuleDeclaration, statement: Statement): string[] {
  const { imports } = statement;
  const source = sourceOf("source" in node ? String(node.source?.value) : "");
  switch (node.type) {
    case "ImportDeclaration":
      if (node.specifiers.length === 0) imports.push({ ...source, name: NOTHING, as: "" });
      for (const each of node.specifiers) {
        const whole = each.type === "ImportDefaultSpecifier" ? "default" : "";
        const name = each.type === "ImportSpecifier" ? nameOf(each.imported) : whole;
        imports.push({ ...source, name, as: each.local.name });
        walker.declare(each.local.name, false);
      }
      return [];
    case "ExportAllDeclaration":
      imports.push({ ...source, name: "", as: node.exported ? nameOf(node.exported) : "" });
      return node.exported ? [nameOf(node.exported)] : [];
    case "ExportDefaultDeclaration": {
      const { declaration } = node;
      const id = declaration.type.endsWith("Declaration") ? (declaration as { id?: Identifier }).id : undefined;
      walker.visit(declaration as AnyNode, id ? "" : "default");
      walker.declare("default", false);
      return [];
    }
    default:
      if (node.declaration) walker.visit(node.declaration);
      return node.specifiers.map(({ local, exported }) => {
        if (!node.source) statement.reads.add(nameOf(local));
        else imports.push({ ...source, name: nameOf(local), as: nameOf(exported) });
        return nameOf(exported);
      });
  }
}

function nameOf(node: Identifier | Literal): string {
  return node.type === "Identifier" ? node.name : String(node.value);
}
