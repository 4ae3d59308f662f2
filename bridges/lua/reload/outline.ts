// Reads a Lua file for its outline. A top-level local is named by its key, such as "speed#0".
import type { Statement } from "../../../src/host/reload/outline.js";
import { Constructors } from "./constructors.js";
import { Cursor, NotLua } from "./cursor.js";
import { type Entry, type Expression, type LuaOutline, type Part, RETURNED } from "./syntax.js";
import { type Token, tokenize } from "./tokens.js";

const BLOCK_ENDS = new Set(["", "end", "else", "elseif", "until"]);
const UNARY = new Set(["not", "-", "#", "~"]);
const BINARY = new Set("+ - * / // % ^ .. == ~= < <= > >= and or & | ~ << >>".split(" "));
const LITERALS = new Set(["nil", "true", "false", "..."]);

/** Some whole statements of a source, the line that they begin on, and the top-level locals before them. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly line: number;
  readonly locals: readonly string[];
}

export function outlineLua(
  source: string,
  stretch: Stretch = { from: 0, to: source.length, line: 1, locals: [] },
): LuaOutline {
  return new Parser(source, stretch).file();
}

class Parser extends Cursor {
  private readonly locals: string[];
  /** Each name with its key at the top level, or with "" further in. */
  private readonly visible: [name: string, key: string][];
  private readonly constructors = new Constructors();
  private depth = 0;

  constructor(source: string, { from, to, line, locals }: Stretch) {
    super(source, tokenize(source.slice(0, to), from, line));
    this.locals = [...locals];
    this.visible = locals.map((key) => [key.slice(0, key.indexOf("#")), key]);
  }

  file(): LuaOutline {
    const { out, source, locals } = this;
    const parts = new Map<Statement, Part[]>();
    while (this.token.kind !== "end") {
      if (this.token.text === ";") {
        this.next++;
        continue;
      }
      const [first, localsBefore] = [this.next, locals.length];
      const statement = out.beginStatement(this.token.line);
      this.statement();
      const [start, second] = this.tokens.slice(first, first + 2) as [Token, Token];
      const seesItself = start.text === "local" && second.text === "function";
      const equals = this.tokens.slice(first, this.next).find(({ text }) => text === "=");
      const from = start.text !== "local" ? start : seesItself ? second : equals;
      const text = from ? this.textFrom(from.at + (from === equals ? 1 : 0)) : "";
      const body = from && from === equals ? `return ${text}` : text;
      const gives = start.text === "return" ? [RETURNED] : locals.slice(localsBefore);
      parts.set(statement, [
        ...(parts.get(statement) ?? []),
        { at: start.at, line: from?.line ?? start.line, localsBefore, gives, body, seesItself },
      ]);
    }
    out.finish();
    const { statements, functions } = out;
    return {
      source,
      statements,
      functions,
      locals,
      parts,
      fields: this.constructors.fields,
      isShared: (name) => !/[#<]/.test(name),
    };
  }

  private statement(): void {
    const { text, kind } = this.token;
    if (kind !== "word" || text === "(") return void this.assignmentOrCall();
    const { line } = this.take();
    if (text === "local") this.local();
    else if (text === "function") this.functionStatement(line);
    else if (text === "return") this.returns();
    else if (text === "if") this.conditions();
    else if (text === "for") this.loop();
    else if (text === "while") this.inBlock(() => this.value() && this.expect("do"), "end");
    else if (text === "do") this.inBlock(() => undefined, "end");
    else if (text === "repeat")
      this.inBlock(
        () => undefined,
        "until",
        () => this.use(this.expression()),
      );
    else if (text === "goto") this.name();
    else if (text === "::") this.name() && this.expect("::");
    else if (text !== "break" && text !== ";") throw new NotLua();
  }

  private inBlock(before: () => unknown, end?: string, after?: () => void): void {
    const count = this.visible.length;
    this.depth++;
    before();
    while (!BLOCK_ENDS.has(this.token.text)) this.statement();
    if (end) this.expect(end);
    after?.();
    this.depth--;
    this.visible.length = count;
  }

  private conditions(): void {
    do this.inBlock(() => this.value() && this.expect("then"));
    while (this.accept("elseif"));
    if (this.accept("else")) this.inBlock(() => undefined);
    this.expect("end");
  }

  private loop(): void {
    const names = this.list(() => this.name());
    this.take();
    this.list(() => this.value());
    this.inBlock(() => names.map((name) => this.declare(name)) && this.expect("do"), "end");
  }

  private local(): void {
    if (this.accept("function")) {
      const name = this.name();
      this.declare(name);
      this.functionBody(name, this.token.line);
      return;
    }
    const names = this.list(() => {
      const name = this.name();
      if (this.accept("<")) this.name() && this.expect(">");
      return name;
    });
    const { code } = this.out;
    const { acts } = code;
    const values = this.accept("=") ? this.values(names) : [];
    const keys = names.map((name) => this.declare(name));
    const [[key], [value]] = [keys, values];
    if (value) this.constructors.declared(names[0] as string, value, this.depth);
    if (!key || !value?.required || keys.length + values.length > 2) return;
    code.imports.splice(-1, 1, { ...value.required, as: key });
    code.acts = acts;
  }

  private returns(): void {
    const { code } = this.out;
    const isFiles = this.depth === 0;
    const isEmpty = BLOCK_ENDS.has(this.token.text) || this.token.text === ";";
    const values = isEmpty ? [] : this.list(() => this.expression());
    const path = isFiles && values.length === 1 && values[0]?.path?.includes("#") ? values[0].path : undefined;
    if (isFiles) code.assigns.add(RETURNED);
    if (path) code.imports.push({ module: "", name: path, as: RETURNED });
    else for (const value of values) this.use(value);
  }

  private functionStatement(line: number): void {
    const names = [this.name()];
    while (this.accept(".")) names.push(this.name());
    const isMethod = this.accept(":");
    if (isMethod) names.push(this.name());
    const target = names.slice(1).reduce(field, this.variable(names[0] as string));
    this.assign(target);
    this.functionBody(names.join("."), line, target.path, isMethod);
  }

  /** `line` is the one that Lua gives as its first. */
  private functionBody(name: string, line: number, path?: string, isMethod = false): void {
    const { statement } = this.out.beginFunction(name, line);
    const firstLocal = this.visible.length;
    this.inBlock(
      () => {
        this.expect("(");
        const params = this.token.text === ")" ? [] : this.list(() => this.take().text);
        this.expect(")");
        if (isMethod) params.unshift("self");
        for (const param of params) this.declare(param);
        this.constructors.begin({
          fn: this.out.code,
          name,
          path,
          first: params[0],
          statement,
          depth: this.depth,
          localsBefore: this.locals.length,
        });
      },
      "end",
      () =>
        this.constructors.end(
          this.visible.flatMap(([name, key], index) => (key === "" || index >= firstLocal ? name : [])),
        ),
    );
    this.out.endFunction();
  }

  private assignmentOrCall(): void {
    const first = this.next;
    const targets = this.list(() => this.suffixed());
    const isOneName = targets.length === 1 && this.tokens[this.next - 1]?.kind === "name";
    const spelt = this.tokens
      .slice(first, this.next)
      .map(({ text }) => text)
      .join("");
    if (!this.accept("=")) return;
    const { at, line } = this.token;
    const [value] = this.values([isOneName ? spelt : ""], targets[0]?.path);
    for (const target of targets) this.assign(target);
    const [{ local } = {}] = targets;
    if (local && isOneName && value)
      this.constructors.assigned(local, { line, value: this.textFrom(at) }, value, this.depth);
  }

  private assign({ path }: Expression): void {
    if (path) this.out.code.assigns.add(path);
    else this.out.code.acts = true;
  }

  /** A function among them is named after what it is assigned to. */
  private values(names: readonly string[], path?: string): Expression[] {
    let index = 0;
    return this.list(() => this.value(names[index++], path));
  }

  private value(name = "", path?: string): Expression {
    return this.use(this.expression(name, path));
  }

  private use(expression: Expression): Expression {
    if (expression.path) this.out.code.reads.add(expression.path);
    return expression;
  }

  /** The caller notes its path as read, or as assigned. */
  private expression(name = "", path?: string): Expression {
    const first = this.operand(name, path);
    if (this.token.kind !== "word" || !BINARY.has(this.token.text)) return first;
    this.use(first);
    while (this.token.kind === "word" && BINARY.has(this.token.text)) this.take() && this.use(this.operand());
    return {};
  }

  private operand(name = "", path?: string): Expression {
    const { text, kind } = this.token;
    if (kind === "name" || text === "(") return this.suffixed();
    if (text === "{") return this.table();
    this.take();
    if (text === "function") this.functionBody(name, this.token.line, path);
    else if (UNARY.has(text)) this.use(this.operand());
    else if (kind !== "string" && kind !== "number" && !LITERALS.has(text)) throw new NotLua();
    return {};
  }

  private table(): Expression {
    const entries: Entry[] = [];
    this.expect("{");
    while (!this.accept("}")) {
      if (this.accept("[")) this.value() && this.expect("]") && this.expect("=");
      const name = this.token.kind === "name" && this.tokens[this.next + 1]?.text === "=" ? this.name() : "";
      if (name) this.take();
      const { at, line } = this.token;
      this.value(name);
      if (name && this.depth > 0) entries.push({ name, line, value: this.textFrom(at) });
      // A comma after the last field is no edit.
      if (this.tokens[this.next + 1]?.text === "}" && [",", ";"].includes(this.token.text)) this.next++;
      else if (this.token.text !== "}") this.accept(";") || this.expect(",");
    }
    return { entries };
  }

  private suffixed(): Expression {
    let value: Expression = {};
    if (this.accept("(")) this.value() && this.expect(")");
    else value = this.variable(this.name());
    for (;;) {
      const { text, kind } = this.token;
      if (text === ".") value = this.take() && field(value, this.name());
      else if (text === "[") {
        this.use(value);
        value = this.take() && this.value() && this.expect("]") && {};
      } else if (text === ":") {
        this.use(value);
        value = this.take() && this.call(this.use(field(value, this.name())));
      } else if (text === "(" || text === "{" || kind === "string") value = this.call(value);
      else return value;
    }
  }

  private call(callee: Expression): Expression {
    const { code } = this.out;
    const first = this.next;
    let args: Expression[] = [];
    if (!this.accept("(")) args = [this.operand()];
    else if (!this.accept(")")) {
      args = this.list(() => this.value());
      this.expect(")");
    }
    code.acts = true;
    this.use(callee);
    if (/^setmetatable(#|$)/.test(callee.path ?? "")) return this.constructors.classed(args);
    if (!/^require(#|$)/.test(callee.path ?? "")) return {};
    const text = this.tokens.slice(first, this.next).findLast(({ kind }) => kind === "string")?.text ?? "";
    const required = { module: /[^./"'[\]]*(?=["'\]=]*$)/.exec(text)?.[0] || "?", name: RETURNED };
    code.imports.push({ ...required, as: "<value>" });
    return { required };
  }

  private variable(name: string): Expression {
    const key = this.visible.findLast(([each]) => each === name)?.[1];
    return key === "" ? { local: name } : { path: key ?? name };
  }

  /** Gives its key, if it is at the top level. */
  private declare(name: string): string {
    const key = this.depth > 0 ? "" : `${name}#${this.visible.filter(([each]) => each === name).length}`;
    this.visible.push([name, key]);
    if (key) this.locals.push(key);
    if (key) this.out.code.assigns.add(key);
    return key;
  }
}

function field({ path, local, required }: Expression, name: string): Expression {
  if (path) return { path: path === "_G" ? name : `${path}.${name}` };
  return {
    local: local && `${local}.${name}`,
    required: required && { ...required, name: `${required.name}.${name}` },
  };
}
