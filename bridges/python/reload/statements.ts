// Tells an `Outliner` about Python's statements, and notes the fields that classes declare.
import type { Field } from "../../../src/host/reload/outline.js";
import { ExpressionWalker, IN, NO_STOPS, stopsAt } from "./expressions.js";
import { readImports } from "./import-statements.js";
import { type Token, tokenize } from "./tokens.js";

export interface PythonField extends Field {
  /** The constructor that sets it, or "" for a field of a dataclass or a named tuple. */
  readonly method: string;
  /** The assignment's source, or "" where that alone does not decide the value. */
  readonly assignment: string;
}

const COLON = stopsAt(":");
const COLON_OR_AS = stopsAt(":", "as");
const COLON_OR_COMMA = stopsAt(":", ",");
const ASSIGNMENT = /^(?:[-+*/%&|^@]|\*\*|\/\/|<<|>>)?=$|^:$|^lambda$/;
const AFTER_TARGETS = ({ kind, text }: Token): boolean => kind === "operator" && ASSIGNMENT.test(text);
const HEADERS = new Set(["if", "elif", "else", "while", "for", "try", "except", "finally", "with"]);
const LATER_PARTS = new Set(["elif", "else", "except", "finally"]);
const CONSTRUCTORS = new Set(["__init__", "__post_init__", "__new__"]);

export class StatementWalker extends ExpressionWalker {
  readonly fields: PythonField[] = [];
  /** The class whose constructor is open, and how many blocks deep its own statements are. */
  private building: { owner: string; method: string; self: string | undefined; depth: number } | undefined;
  private depth = 0;
  private declaresFields = false;

  constructor(
    private readonly file: string,
    source: string,
  ) {
    super(source, tokenize(source));
  }

  walk(): void {
    while (this.at < this.tokens.length) {
      if (!LATER_PARTS.has(this.next.text)) this.outliner.beginStatement(this.next.line);
      this.statement();
    }
    this.outliner.finish();
  }

  private statement(): void {
    const { text } = this.next;
    const word = text === "async" ? (this.tokens[this.at + 1] as Token).text : text;
    if (word === "@" || word === "def" || word === "class") this.definition();
    else if (HEADERS.has(word)) this.compound();
    else if (word === "match" && this.tokens[this.find(NO_STOPS) + 1]?.kind === "indent") this.compound();
    else this.simple();
  }

  private compound(isCase = false): void {
    if (this.next.text === "async" && this.take()) this.waits();
    const { text } = this.take();
    if (text === "for") this.targets(IN);
    if (text === "with") this.withItems();
    if (isCase) this.pattern();
    this.expression(COLON_OR_AS);
    if (this.next.text === "as" && this.take()) this.targets(COLON);
    this.block(text === "match" ? () => this.compound(true) : undefined);
  }

  private withItems(): void {
    this.outliner.code.acts = true;
    const isGroup = this.next.text === "(" && this.tokens[this.next.partner + 1]?.text === ":";
    if (isGroup) this.take();
    for (this.expression(COLON_OR_AS); this.next.text === "as"; this.expression(COLON_OR_AS)) {
      this.take();
      this.targets(COLON_OR_COMMA);
    }
    if (isGroup) this.take();
  }

  private pattern(): void {
    for (const end = this.find(stopsAt(":", "if")); this.at < end; ) {
      const path = this.next.kind === "name" ? this.path() : "";
      if (!path) this.take();
      else if (path.includes(".") || this.next.text === "(") this.read(path);
      else if (path !== "_" && this.next.text !== "=") this.bind(path);
    }
  }

  /** From the colon on. */
  private block(statement = (): void => this.statement(), skipsDocstring = false): void {
    this.take();
    const isIndented = this.next.kind === "end";
    if (isIndented) this.at += 2;
    this.depth++;
    let isOpen = true;
    if (skipsDocstring && this.next.text.endsWith('"') && this.tokens[this.at + 1]?.kind === "end") {
      this.outliner.code.lastLine = this.next.lastLine;
      isOpen = this.tokens[this.at + 1]?.text === ";";
      this.at += 2;
    }
    while (isIndented ? this.tokens[this.at]?.kind !== "dedent" : isOpen) {
      statement();
      isOpen = this.tokens[this.at - 1]?.text === ";";
    }
    if (isIndented) this.at++;
    this.depth--;
    this.outliner.token("end", (this.tokens[this.at - 1] as Token).lastLine);
  }

  private definition(): void {
    const { outliner, scope } = this;
    const { line } = this.next;
    const wasIncidental = outliner.incidental;
    let keyword = this.at;
    while (this.tokens[keyword]?.text === "@") keyword = this.find(NO_STOPS, keyword) + 1;
    const isAsync = this.tokens[keyword]?.text === "async";
    const isClass = this.tokens[keyword]?.text === "class";
    const name = (this.tokens[keyword + (isAsync ? 2 : 1)] as Token).text;
    if (scope.kind === "class" && !isClass && !CONSTRUCTORS.has(name)) outliner.incidental = true;
    const isDecorated = this.at < keyword;
    while (this.at < keyword) {
      outliner.code.acts = true;
      this.take();
      this.expression(NO_STOPS);
      this.take();
    }
    if (isAsync) this.at++;
    this.takeUpTo(this.at + 2);
    if (this.next.text === "[") this.takeUpTo(this.next.partner + 1);
    if (isClass) this.class(name, isDecorated);
    else this.def(name, line, isAsync);
    outliner.incidental = wasIncidental;
    this.bind(name);
  }

  private class(name: string, isDecorated: boolean): void {
    const { scope, building, declaresFields } = this;
    const first = this.at;
    // It counts as a call, since a base's `__init_subclass__` or a metaclass may do anything.
    if (this.next.text === "(") this.brackets();
    this.declaresFields = isDecorated || this.tokens.slice(first, this.at).some(({ text }) => text === "NamedTuple");
    this.scope = { kind: "class", prefix: `${scope.prefix}${name}.`, names: new Set() };
    this.building = undefined;
    this.block(undefined, true);
    [this.scope, this.building, this.declaresFields] = [scope, building, declaresFields];
  }

  private def(name: string, line: number, isAsync: boolean): void {
    const { scope, building } = this;
    this.outliner.incidental = true;
    this.take();
    const signature = this.parameters(true);
    if (isAsync) signature.texts.push("async");
    this.take();
    this.takeUpTo(this.find(COLON));
    const [self] = signature.details.parameters;
    const builds = scope.kind === "class" && CONSTRUCTORS.has(name) && name !== "__new__";
    this.building = builds
      ? { owner: scope.prefix.slice(0, -1), method: name, self, depth: this.depth + 1 }
      : undefined;
    this.function(name, line, signature, () => this.block(undefined, true));
    this.building = building;
  }

  private simple(): void {
    const { text } = this.next;
    if (text === "import" || text === "from") this.import();
    else if (text === "global" || text === "nonlocal") {
      const names = this.tokens.slice(this.at, this.find(NO_STOPS)).filter(({ kind }) => kind === "name");
      if (text === "global" && this.scope.kind === "function") for (const { text } of names) this.scope.names.add(text);
      this.takeUpTo(this.find(NO_STOPS));
    } else if (text === "del") this.targets(NO_STOPS);
    else if (text === "type" && this.tokens[this.at + 1]?.kind === "name") {
      this.take();
      this.bind(this.next.text);
      this.takeUpTo(this.find(NO_STOPS));
    } else this.assignment();
    this.take();
  }

  private import(): void {
    const end = this.find(NO_STOPS);
    const words = this.tokens.slice(this.at, end).map(({ text }) => text);
    const { imports, names } = readImports(words, this.file);
    this.outliner.code.imports.push(...imports);
    for (const name of names) this.bind(name);
    this.takeUpTo(end);
  }

  /** Any other simple statement. Most assign nothing. */
  private assignment(): void {
    const first = this.at;
    for (;;) {
      const end = this.find(AFTER_TARGETS);
      const { kind, text } = this.tokens[end] as Token;
      if (kind !== "operator" || text === "lambda") break;
      const valueAt = text === ":" ? this.find(stopsAt("="), end) : end;
      const hasValue = this.tokens[valueAt]?.kind === "operator";
      if (text === "=" || text === ":") this.noteFields(first, end, hasValue);
      if (hasValue) this.targets(AFTER_TARGETS, text !== "=" && text !== ":");
      this.takeUpTo(hasValue ? valueAt + 1 : valueAt);
    }
    this.expression(NO_STOPS);
  }

  /** For the targets from the present token up to `end`, in the statement that begins at `first`. */
  private noteFields(first: number, end: number, hasValue: boolean): void {
    const { tokens, building, scope } = this;
    const { line, text: name } = this.next;
    const add = (field: Omit<PythonField, "line">): void => {
      if (!this.fields.some((one) => one.owner === field.owner && one.name === field.name)) {
        this.fields.push({ ...field, line });
      }
    };
    if (scope.kind === "class" && this.declaresFields && tokens[end]?.text === ":" && end === this.at + 1) {
      add({ owner: scope.prefix.slice(0, -1), name, method: "", assignment: "" });
    }
    if (!building || !hasValue) return;
    const { owner, method, self, depth } = building;
    const source = this.source.slice(tokens[first]?.start, tokens[this.find(NO_STOPS)]?.start);
    const assignment = depth === this.depth ? source : "";
    for (let at = this.at; at + 2 < end; at++) {
      const [before, object, dot, field, after] = [-1, 0, 1, 2, 3].map((offset) => tokens[at + offset] as Token);
      if (before?.text === "." || object?.text !== self || dot?.text !== ".") continue;
      if (after?.kind !== "open" && after?.text !== ".") add({ owner, name: field?.text ?? "", method, assignment });
      if (after?.kind === "open") at = after.partner;
    }
  }
}
