// Outlines a module. Only a reload under the rule "keep" loads this folder, and acorn with it.
import type { AnyNode, Identifier, Literal, ModuleDeclaration } from "acorn";
import { Outliner, type Statement } from "../../../../src/host/reload/outline.js";
import type { Plan, StatementPlan, Unit } from "./plan.js";
import { Tokens } from "./tokens.js";
import { Walker } from "./walker.js";

/** For text that does not parse, it throws a `SyntaxError` with the position in `pos`. */
export function outlineOf(code: string, checkTime: () => void): Plan {
  const outliner = new Outliner();
  const tokens = new Tokens(code, outliner, checkTime);
  const walker = new Walker(outliner, tokens);
  const spans = new Map<Statement, StatementPlan>();
  const body = tokens.program.body.filter(({ type }) => type !== "EmptyStatement");
  const renamed: [Statement, string][] = [];
  for (const node of body) {
    const statement = outliner.beginStatement(tokens.lineAt(node.start));
    const earlier = spans.get(statement);
    if (!earlier) walker.declares = new Set();
    statement.hoisted = isHoisted(node) && (!earlier || statement.hoisted);
    spans.set(statement, { start: earlier?.start ?? node.start, end: node.end, declares: walker.declares });
    tokens.seek(node.start);
    if (!isModuleDeclaration(node)) walker.visit(node);
    else for (const name of visitDeclaration(walker, node, statement)) renamed.push([statement, name]);
    tokens.upTo(node.end);
    walker.names.settle();
  }
  outliner.finish();

  const declared = new Set([...spans.values()].flatMap(({ declares }) => [...declares]));
  // An export is no variable. One that has a variable's name must not count as setting that.
  for (const [statement, name] of renamed) if (!declared.has(name)) statement.assigns.add(name);
  for (const [, name] of renamed) declared.add(name);
  const { statements, functions } = outliner;
  const { fields } = walker;
  return {
    code,
    statements,
    functions,
    fields,
    spans,
    units: inOrder(walker.units),
    isShared: (name) => !declared.has(name),
  };
}

function inOrder(units: Unit[]): Unit[] {
  for (const { children } of units) inOrder(children);
  return units.length < 2 ? units : units.sort((a, b) => a.position - b.position);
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
  const module = "source" in node && node.source ? lastWordOf(String(node.source.value)) : undefined;
  switch (node.type) {
    case "ImportDeclaration":
      for (const each of node.specifiers) {
        const whole = each.type === "ImportDefaultSpecifier" ? "default" : "";
        const name = each.type === "ImportSpecifier" ? nameOf(each.imported) : whole;
        imports.push({ module: module as string, name, as: each.local.name });
        walker.declare(each.local.name, false);
      }
      return [];
    case "ExportAllDeclaration":
      imports.push({ module: module as string, name: "", as: node.exported ? nameOf(node.exported) : "" });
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
        if (module === undefined) statement.reads.add(nameOf(local));
        else imports.push({ module, name: nameOf(local), as: nameOf(exported) });
        return nameOf(exported);
      });
  }
}

function nameOf(node: Identifier | Literal): string {
  return node.type === "Identifier" ? node.name : String(node.value);
}

function lastWordOf(specifier: string): string {
  const word = specifier.slice(specifier.lastIndexOf("/") + 1).replace(/\.(m?[jt]s|json)$/i, "");
  return /^\.*$/.test(word) ? "index" : word;
}
