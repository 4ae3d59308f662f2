// Outlines a class. Its instance fields count as the start of its constructor, since that is when they are evaluated.
import type { AnyNode, Class, Function as FunctionNode, MethodDefinition, Pattern, PropertyDefinition } from "acorn";
import type { FunctionOutline, Outliner } from "../../../../src/host/reload/outline.js";
import { keyOf, type Names, partsOf } from "./names.js";
import type { ClassPlan, Default, FieldPlan, Span, Unit } from "./plan.js";
import type { Tokens } from "./tokens.js";

/** The walk that a class is part of. */
export interface Walk {
  readonly outliner: Outliner;
  readonly tokens: Tokens;
  readonly names: Names;
  readonly fields: FieldPlan[];
  visit(node: AnyNode, name?: string): void;
  visitFunction(node: FunctionNode, name: string, start: number, member: Unit["member"]): void;
  visitBody(node: FunctionNode): void;
  /** The functions that `work` meets are inside this unit, which it adds to the open one if that lacks it. */
  within(unit: Unit, work: () => void): void;
}

/** What QuickJS adds to a class comes after all that is written in it, in this order. */
const BEFORE_END = { constructor: 0.75, fields: 0.5, statics: 0.25 };

export class ClassWalker {
  /** The fields of each constructor, by name. */
  private readonly known = new Map<Unit, Map<string, FieldPlan>>();

  constructor(private readonly walk: Walk) {}

  visit(node: Class, name: string): void {
    const { walk } = this;
    const { outliner, tokens, names } = walk;
    const plan: ClassPlan = { name: node.id?.name, maker: undefined };
    const statics = madeUnit(node, plan, "statics", undefined);
    const wasIncidental = outliner.incidental;
    names.open(false);
    if (node.type === "ClassExpression" && node.id) names.declare(node.id.name, false);
    if (node.superClass) walk.visit(node.superClass);
    tokens.upTo(node.body.start + 1);
    this.visitConstructor(node, name, plan);

    for (const member of node.body.body) {
      tokens.seek(member.start);
      if (member.type === "StaticBlock") {
        names.open(true);
        const block: Unit = { ...statics, position: member.start, children: [] };
        walk.within(statics, () => walk.within(block, () => member.body.map((each) => walk.visit(each))));
        names.close();
        tokens.upTo(member.end);
      } else if (!isConstructor(member)) {
        const title = `${name}.${keyOf(member.key, member.computed) ?? "[…]"}`;
        const { value } = member;
        const isValue = member.type === "PropertyDefinition" && member.static;
        outliner.incidental = wasIncidental || !isValue;
        if (member.computed) walk.visit(member.key);
        tokens.upTo(member.key.end - 0.5);
        if (member.type === "MethodDefinition") {
          const start = member.static ? tokens.startAfter(member.start) : member.start;
          walk.visitFunction(member.value, title, start, { of: plan, isStatic: member.static });
        } else if (isValue) {
          walk.within(statics, () => value && walk.visit(value, title));
          tokens.upTo(member.end);
        }
        outliner.incidental = wasIncidental;
      }
    }
    tokens.seek(node.end - 1);
    names.close();
  }

  /** Each `this.x = …` directly in a constructor is a field. */
  noteAssigned(node: FunctionNode, owner: string, maker: Unit): void {
    if (node.body.type !== "BlockStatement") return;
    const parameters = new Map(node.params.flatMap(defaultsIn));
    for (const statement of node.body.body) {
      if (statement.type !== "ExpressionStatement") continue;
      const { expression } = statement;
      for (const each of expression.type === "SequenceExpression" ? expression.expressions : [expression]) {
        if (each.type !== "AssignmentExpression" || each.operator !== "=") continue;
        const { left, right } = each;
        const isField = left.type === "MemberExpression" && left.object.type === "ThisExpression";
        const name = isField ? keyOf(left.property, left.computed) : undefined;
        const value = { start: right.start, end: right.end, unit: maker, parameters };
        if (name !== undefined) this.noteField(owner, name, each, maker, value);
      }
    }
  }

  private visitConstructor(node: Class, name: string, plan: ClassPlan): void {
    const { walk } = this;
    const { outliner, tokens } = walk;
    const members = node.body.body.filter((each) => each.type !== "StaticBlock" && !each.static) as Member[];
    const written = members.find(isConstructor) as MethodDefinition | undefined;
    const outline = outliner.beginFunction(
      `${name || "class"}.constructor`,
      tokens.lineAt(written?.start ?? node.end - 1),
    );
    const made = madeUnit(node, plan, "constructor", outline);
    const maker = written ? { ...made, position: written.start } : made;
    const fields = madeUnit(node, plan, "fields", outline);
    plan.maker = maker;
    if (written) this.noteAssigned(written.value, name, maker);
    for (const member of members) {
      const key = keyOf(member.key, member.computed);
      if (member.type === "PropertyDefinition") {
        const { value } = member;
        tokens.seek(member.start);
        walk.within(fields, () => value && walk.visit(value, `${name}.${key ?? "[…]"}`));
        tokens.upTo(member.end);
        const initial = value ? { start: value.start, end: value.end, unit: fields, parameters: new Map() } : undefined;
        if (key !== undefined) this.noteField(name, key, member, maker, initial);
      } else if (member.key.type === "PrivateIdentifier") {
        walk.within(fields, () => this.noteField(name, key as string, member, maker, undefined));
      }
    }
    if (written) tokens.seek(written.value.start);
    walk.within(maker, () => written && walk.visitBody(written.value));
    outliner.endFunction();
  }

  private noteField(owner: string, name: string, at: AnyNode, maker: Unit, value: Default | undefined): void {
    const { fields, tokens } = this.walk;
    let field = this.known.get(maker)?.get(name);
    if (!field) {
      const { statement } = maker.outline as FunctionOutline;
      const isPrivateMethod = at.type === "MethodDefinition";
      field = { owner, name, line: tokens.lineAt(at.start), maker, statement, defaults: [], isPrivateMethod };
      fields.push(field);
      this.known.set(maker, (this.known.get(maker) ?? new Map()).set(name, field));
    }
    if (value) field.defaults.push(value);
  }
}

type Member = MethodDefinition | PropertyDefinition;

function isConstructor(member: Member): boolean {
  return member.type === "MethodDefinition" && member.kind === "constructor";
}

function madeUnit(node: Class, of: ClassPlan, role: keyof typeof BEFORE_END, outline: Unit["outline"]): Unit {
  const member = { of, isStatic: role === "statics" };
  return { outline, role, position: node.end - BEFORE_END[role], children: [], member };
}

function defaultsIn(pattern: Pattern): [string, Span][] {
  const isNamed = pattern.type === "AssignmentPattern" && pattern.left.type === "Identifier";
  return isNamed
    ? [[(pattern.left as { name: string }).name, { start: pattern.start, end: pattern.end }]]
    : partsOf(pattern).flatMap(defaultsIn);
}
