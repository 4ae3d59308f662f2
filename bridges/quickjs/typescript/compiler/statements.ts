// What differs from tsc among the statements of a file's top level.
import * as ts from "typescript-6";
import { SourceFault } from "./source-fault.js";
import { NO_COMMONJS } from "./survey.js";

/** One that is used only as a type has gone by now. */
export function refuseRequire(statement: ts.Statement): void {
  const written = ts.getOriginalNode(statement);
  if (!ts.isImportEqualsDeclaration(written) || !ts.isExternalModuleReference(written.moduleReference)) return;
  if (ts.isNotEmittedStatement(statement)) return;
  throw new SourceFault(
    `${NO_COMMONJS} Write "import ${ts.idText(written.name)} from …".`,
    ts.getTokenPosOfNode(written),
  );
}

/**
 * For `verbatimModuleSyntax`. tsc would keep the unused names too, which changes nothing unless one is a type, and
 * then only makes the import fail. So would a module that is only declared.
 */
export function keepImports(file: ts.SourceFile, exists: (specifier: string) => boolean): ts.SourceFile {
  const statements = file.statements.flatMap((each) => {
    const isImport = ts.isImportDeclaration(each) && each.importClause && !each.importClause.isTypeOnly;
    const isExport = ts.isExportDeclaration(each) && !each.isTypeOnly;
    if (!(isImport || isExport) || !each.moduleSpecifier) return each;
    if (!ts.isStringLiteral(each.moduleSpecifier) || !exists(each.moduleSpecifier.text)) return each;
    const bare = ts.factory.createImportDeclaration(undefined, undefined, each.moduleSpecifier, each.attributes);
    return [ts.setTextRange(bare, each), each];
  });
  return ts.factory.updateSourceFile(file, statements);
}

/**
 * A class with standard decorators becomes `let Name = (() => …)()`. A reload that runs the file again takes that for
 * the same class only if the name is a constant.
 */
export function fixClasses(file: ts.SourceFile): ts.SourceFile {
  const { factory } = ts;
  const statements = file.statements.map((each) => {
    if (!ts.isVariableStatement(each) || ts.getParseTreeNode(each, ts.isVariableStatement)) return each;
    const { declarations, flags } = each.declarationList;
    const value = declarations[0]?.initializer;
    if (!(flags & ts.NodeFlags.Let) || !value || !ts.isCallExpression(value)) return each;
    const constant = factory.createVariableDeclarationList(declarations, ts.NodeFlags.Const);
    return factory.updateVariableStatement(each, each.modifiers, constant);
  });
  return factory.updateSourceFile(file, statements);
}
