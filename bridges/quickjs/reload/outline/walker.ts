// Walks a statement's syntax, and tells the outliner of its functions and of the names that they use.
import type { AnyNode, CallExpression, Class, Function as FunctionNode, Pattern, Property } from "acorn";
import type { Outliner, Statement } from "../../../../src/host/reload/outline.js";
import { ClassWalker, type Walk } from "./class-walker.js";
import { keyOf, Names, pathOf, sourceOf } from "./names.js";
import type { FieldPlan, Unit } from "./plan.js";
import type { Tokens } from "./tokens.js";

export class Walker implements Walk {
  readonly names = new Names();
  /** These three are those of the present statement. */
  fields: FieldPlan[] = [];
  units: Unit[] = [];
  declares = new Set<string>();
  private readonly classes = new ClassWalker(this);

  constructor(
    readonly outliner: Outliner,
    readonly tokens: Tokens,
  ) {}

  beginStatement(): void {
    [this.fields, this.units, this.declares] = [[], [], new Set()];
  }

  /** `name` is what a function, a class or an object in this place would be known by. */
  visit(node: AnyNode, name = ""): void {
    const { outliner, names } = this;
    switch (node.type) {
      case "Identifier":
        names.use(node.name, outliner.code, false);
        break;
      case "Literal":
      case "ThisExpression":
      case "BreakStatement":
      case "ContinueStatement":
      case "MetaProperty":
        break;
      case "MemberExpression": {
        const path = pathOf(node);
        if (path) names.use(path, outliner.code, false);
        else {
          this.visit(node.object);
          if (node.computed) this.visit(node.property);
        }
        break;
      }
      case "CallExpression":
      case "TaggedTemplateExpression": {
        const callee = node.type === "CallExpression" ? node.callee : node.tag;
        const receiver = callee.type === "MemberExpression" && pathOf(callee.object);
        if (receiver && receiver !== "globalThis") names.use(receiver, outliner.code, false);
        outliner.code.acts = true;
        this.visit(callee, node.type === "CallExpression" ? enumIn(node) : "");
        if (node.type !== "CallExpression") this.visit(node.quasi);
        else for (const each of node.arguments) this.visit(each, each.type === "ObjectExpression" ? name : "");
        break;
      }
      case "AssignmentExpression":
        this.assign(node.left, node.operator !== "=");
        this.visit(node.right, nameOfTarget(node.left));
        break;
      case "UpdateExpression":
        this.assign(node.argument as Pattern, true);
        break;
      case "UnaryExpression":
        if (node.operator === "delete") this.assign(node.argument as Pattern, false);
        else this.visit(node.argument);
        break;
      case "VariableDeclaration":
        for (const { id, init } of node.declarations) {
          this.bind(id, (target) => this.declare(pathOf(target) as string, node.kind === "var"));
          if (init) this.visit(init, nameOfTarget(id));
        }
        break;
      case "ObjectExpression":
        for (const each of node.properties) {
          if (each.type === "Property") this.visitProperty(each, name);
          else this.visit(each);
        }
        break;
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        if (node.type === "FunctionDeclaration" && node.id) this.declare(node.id.name, false);
        this.visitFunction(node, (node.type === "FunctionDeclaration" ? node.id?.name : name) || node.id?.name || name);
        break;
      case "ClassDeclaration":
      case "ClassExpression":
        if (node.type === "ClassDeclaration" && node.id) this.declare(node.id.name, false);
        this.classes.visit(node as Class, name || (node.id?.name ?? ""));
        break;
      case "ForInStatement":
      case "ForOfStatement":
        if (node.type === "ForOfStatement" && node.await) this.waits();
        names.open(false);
        if (node.left.type === "VariableDeclaration") this.visit(node.left);
        else this.assign(node.left, false);
        this.visit(node.right);
        this.visit(node.body);
        names.close();
        break;
      case "CatchClause":
        names.open(false);
        if (node.param) this.bind(node.param, (target) => this.declare(pathOf(target) as string, false));
        this.visit(node.body);
        names.close();
        break;
      case "SwitchStatement":
        this.visit(node.discriminant);
        names.open(false);
        for (const { test, consequent } of node.cases) {
          for (const each of test ? [test, ...consequent] : consequent) this.visit(each);
        }
        names.close();
        break;
      case "BlockStatement":
      case "ForStatement":
        names.open(false);
        this.visitChildren(node);
        names.close();
        break;
      case "ImportExpression":
        if (node.source.type === "Literal") {
          outliner.code.imports.push({ ...sourceOf(String(node.source.value)), name: "", as: "" });
        }
        outliner.code.acts = true;
        this.visitChildren(node);
        break;
      case "LabeledStatement":
        this.visit(node.body);
        break;
      default:
        if (node.type === "AwaitExpression") this.waits();
        if (node.type === "NewExpression") outliner.code.acts = true;
        this.visitChildren(node);
    }
  }

  declare(name: string, isVar: boolean): void {
    if (!this.names.declare(name, isVar)) return;
    this.declares.add(name);
    this.outliner.code.assigns.add(name);
  }

  /** Its own name is a token of the code around it, so that a function which is renamed has the same text. */
  visitFunction(node: FunctionNode, name: string, start = node.start, member?: Unit["member"]): void {
    const { outliner, tokens } = this;
    tokens.upTo(start);
    if (node.id) outliner.token(node.id.name, tokens.lineAt(start));
    const outline = outliner.beginFunction(name, tokens.lineAt(start));
    const unit: Unit = { outline, role: "function", position: node.start, children: [], member };
    outliner.token(`${node.async ? "async" : ""}${node.generator ? "*" : ""}`, outline.line);
    tokens.seek(node.id?.end ?? node.start);
    this.within(unit, () => this.visitBody(node));
    outliner.endFunction();
    if (node.type !== "ArrowFunctionExpression" && /^[A-Z][^.]*$/.test(name))
      this.classes.noteAssigned(node, name, unit);
  }

  visitBody(node: FunctionNode): void {
    const { names } = this;
    names.open(true);
    if (node.type === "FunctionExpression" && node.id) names.declare(node.id.name, false);
    for (const each of node.params) this.bind(each, (target) => names.declare(pathOf(target) as string, false));
    this.visit(node.body);
    names.close();
    this.tokens.upTo(node.end - 0.5); // short of a semicolon that is left out after it
  }

  within(unit: Unit, work: () => void): void {
    const outer = this.units;
    if (unit.role === "function" || !outer.includes(unit)) outer.push(unit);
    this.units = unit.children;
    work();
    this.units = outer;
  }

  private visitChildren(node: AnyNode): void {
    for (const child of Object.values(node)) {
      if (typeof child !== "object" || child === null) continue;
      if (!Array.isArray(child)) {
        if (child.type) this.visit(child);
      } else for (const each of child) if (each) this.visit(each);
    }
  }

  private visitProperty(node: Property, owner: string): void {
    const key = keyOf(node.key, node.computed);
    const name = key && owner ? `${owner}.${key}` : (key ?? "");
    if (node.computed) this.visit(node.key);
    if (!node.method && node.kind === "init") this.visit(node.value, name);
    else {
      this.tokens.upTo(node.value.start);
      this.visitFunction(node.value as FunctionNode, name, node.start);
    }
  }

  private waits(): void {
    const { code, statements } = this.outliner;
    code.acts = true;
    if (code === statements.at(-1)) (code as Statement).waits = true;
  }

  private assign(pattern: Pattern, isRead: boolean): void {
    const { code } = this.outliner;
    this.bind(pattern, (target) => {
      const path = pathOf(target);
      if (isRead || !path) this.visit(target);
      if (path) this.names.use(path, code, true);
      else code.acts = true;
    });
  }

  private bind(pattern: Pattern, take: (target: AnyNode) => void): void {
    if (pattern.type === "AssignmentPattern") {
      this.bind(pattern.left, take);
      this.visit(pattern.right, nameOfTarget(pattern.left));
    } else if (pattern.type === "RestElement") this.bind(pattern.argument, take);
    else if (pattern.type === "ArrayPattern") {
      for (const each of pattern.elements) if (each) this.bind(each, take);
    } else if (pattern.type === "ObjectPattern") {
      for (const each of pattern.properties) {
        if (each.type === "Property" && each.computed) this.visit(each.key);
        this.bind(each.type === "Property" ? each.value : each, take);
      }
    } else take(pattern);
  }
}

/** TypeScript fills an enum by calling a function with `Name || (Name = {})`. */
function enumIn({ arguments: [first] }: CallExpression): string | undefined {
  return first?.type === "LogicalExpression" ? pathOf(first.left) : undefined;
}

function nameOfTarget(target: AnyNode): string {
  const name = pathOf(target) ?? (target.type === "MemberExpression" ? keyOf(target.property, target.computed) : "");
  return name?.replace(/^globalThis\.|\.prototype\b/, "") ?? "";
}
