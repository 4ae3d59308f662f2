// Gives enums the values that tsc does when it sees the whole program, though it has not read the files they import.
import * as ts from "typescript-6";

const { factory } = ts;

/** For after the types are gone. `enums` are all that the file declares. */
export function completeEnums(
  enums: readonly ts.EnumDeclaration[],
  checker: ts.TypeChecker,
): ts.TransformerFactory<ts.SourceFile> {
  const constant = enums.filter((each) => ts.getCombinedModifierFlags(each) & ts.ModifierFlags.Const);
  const constantNames = new Set(constant.map(({ name }) => ts.idText(name)));
  const members = enums.flatMap((each) => [...each.members]);
  /** By their ends, which the statements that set them have too. */
  const unknown = new Set(members.filter((each) => checker.getConstantValue(each) === undefined).map(({ end }) => end));

  /** A `const enum` has its values before its declaration has run, and with `declare` it never runs. */
  function inlined(node: ts.Node): ts.Expression | undefined {
    const written = ts.getParseTreeNode(node);
    if (!written || !(ts.isPropertyAccessExpression(written) || ts.isElementAccessExpression(written))) return;
    const owner = ts.isPropertyAccessExpression(written.expression) ? written.expression.name : written.expression;
    const value =
      ts.isIdentifier(owner) && constantNames.has(ts.idText(owner)) ? checker.getConstantValue(written) : undefined;
    if (value === undefined) return undefined;
    if (typeof value === "string") return factory.createStringLiteral(value);
    const size = factory.createNumericLiteral(Math.abs(value));
    return factory.createParenthesizedExpression(value < 0 ? factory.createPrefixMinus(size) : size);
  }

  return (context) => (file) => {
    let previous: ts.Expression | undefined;
    const visit = (node: ts.Node): ts.Node => {
      const visited = inlined(node) ?? ts.visitEachChild(node, visit, context);
      const setting = ts.getParseTreeNode(node) ? undefined : settingIn(visited);
      if (!setting) return visited;
      const before = previous;
      previous = setting.member;
      return unknown.has(node.end) ? ts.setTextRange(setLate(setting, before), node) : visited;
    };
    return constant.length + unknown.size > 0 ? (visit(file) as ts.SourceFile) : file;
  };
}

interface Setting {
  readonly member: ts.ElementAccessExpression;
  readonly value: ts.Expression;
}

/** tsc sets a member that is not plainly a string with `E[E["name"] = value] = "name"`. */
function settingIn(node: ts.Node): Setting | undefined {
  const outer = ts.isExpressionStatement(node) && ts.isBinaryExpression(node.expression) && node.expression.left;
  const inner = outer && ts.isElementAccessExpression(outer) && outer.argumentExpression;
  if (!inner || !ts.isBinaryExpression(inner) || !ts.isElementAccessExpression(inner.left)) return undefined;
  return { member: inner.left, value: inner.right };
}

/** A string gets no entry back to its name, and a member without a value follows the one before it. */
function setLate({ member, value }: Setting, previous: ts.Expression | undefined): ts.Statement {
  const next = previous && ts.isVoidExpression(value) && factory.createAdd(previous, factory.createNumericLiteral(1));
  const kind = factory.createTypeOfExpression(factory.createAssignment(member, next || value));
  const back = factory.createElementAccessExpression(member.expression, member);
  return factory.createExpressionStatement(
    factory.createLogicalOr(
      factory.createStrictEquality(kind, factory.createStringLiteral("string")),
      factory.createAssignment(back, member.argumentExpression),
    ),
  );
}
