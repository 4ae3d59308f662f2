// Walks one header's syntax tree, noting its names and reading each function that has an annotation.
import type { Problems } from "../errors.js";
import { SPEC_LIMITS } from "../limits.js";
import { stringValue } from "./constants.js";
import type { CppFunction, CppVariable } from "./cpp-model.js";
import type { Node } from "./grammar.js";
import { children, field, fields, has } from "./grammar.js";
import type { Annotation, Preprocessed, Preprocessor } from "./preprocess.js";
import { TypeReader } from "./read-types.js";
import type { Path, Symbols } from "./symbols.js";
import { qualify } from "./symbols.js";

/** Its slot is looked up later, as the enum may be in a header that comes after. */
export interface Annotated extends Omit<CppFunction, "interface" | "slot" | "slotName"> {
  readonly annotation: Annotation;
  readonly path: Path;
}

const WITH_DECLARATORS = ["declaration", "field_declaration", "function_definition"];

export class DeclarationReader {
  readonly #types: TypeReader;
  readonly #functions: Annotated[] = [];
  /** Each annotation that is still unused, by the offset of the code that follows it. */
  readonly #waiting = new Map<number, Annotation>();
  #depth = 0;

  constructor(
    private readonly header: Preprocessed,
    private readonly symbols: Symbols,
    preprocessor: Preprocessor,
    private readonly problems: Problems,
  ) {
    this.#types = new TypeReader(header, symbols, preprocessor, (body, path) => this.#readAll(body, path));
    const nextCode = /\S|$/g;
    for (const annotation of header.annotations) {
      nextCode.lastIndex = annotation.at.offset;
      const offset = nextCode.exec(header.code)?.index as number;
      if (this.#waiting.has(offset)) this.#refuseStray(this.#waiting.get(offset) as Annotation);
      this.#waiting.set(offset, annotation);
    }
  }

  read(root: Node): Annotated[] {
    this.#readAll(root, []);
    for (const annotation of this.#waiting.values()) this.#refuseStray(annotation);
    return this.#functions;
  }

  #refuseStray({ at }: Annotation): void {
    const hint =
      "Put it directly over one declaration, such as void Clear(const Color &color); Templates cannot cross.";
    this.problems.add(at, "No function that can be read follows this API_FUNCTION.", hint);
  }

  #readAll(parent: Node | undefined, path: Path): void {
    if (parent && ++this.#depth > SPEC_LIMITS.nesting) {
      this.problems.fail(
        this.#types.place(parent),
        `This is nested more than ${SPEC_LIMITS.nesting} deep.`,
        "Flatten it.",
      );
    }
    for (const node of children(parent)) this.#read(node, path, node.startIndex);
    if (parent) this.#depth--;
  }

  #read(node: Node, path: Path, start: number): void {
    const types = this.#types;
    const body = field(node, "body");
    if (node.type === "namespace_definition") {
      const names = field(node, "name")?.text.split(/\s*::\s*/) ?? [];
      if (has(node, "inline")) this.symbols.opened.add([...path, ...names].join("::"));
      this.#readAll(body, [...path, ...names]);
    } else if (node.type === "linkage_specification" && body) {
      if (body.type === "declaration_list") this.#readAll(body, path);
      else this.#read(body, path, start);
    } else if (node.isError) this.#readAll(node, path);
    else if (node.type.endsWith("_specifier") && node.type !== "access_specifier") types.specifier(node, path);
    else if (node.type === "using_declaration") this.#using(node, path);
    else if (node.type === "alias_declaration") {
      const descriptor = field(node, "type") ?? node;
      this.#alias(descriptor, field(descriptor, "declarator"), field(node, "name")?.text, path);
    } else if (node.type === "type_definition") this.#typedef(node, path);
    else if (WITH_DECLARATORS.includes(node.type)) this.#declaration(node, path, start);
  }

  #using(node: Node, path: Path): void {
    const name = children(node)[0]?.text.replace(/\s/g, "") ?? "";
    const type = this.symbols.find(this.symbols.types, name, path);
    if (has(node, "namespace")) this.symbols.opened.add(name).add(qualify(path, name));
    else if (type) this.symbols.types.set(qualify(path, name.split("::").at(-1) as string), type);
  }

  #typedef(node: Node, path: Path): void {
    const declarators = fields(node, "declarator");
    const base = this.#types.baseType(node, path, declarators.find(({ type }) => type === "type_identifier")?.text);
    for (const declarator of declarators) {
      const { name, type } = this.#types.variable(node, declarator, base, path);
      this.symbols.types.set(qualify(path, name), type);
    }
  }

  #alias(descriptor: Node, declarator: Node | undefined, name: string | undefined, path: Path): void {
    const { type } = this.#types.variable(descriptor, declarator, this.#types.baseType(descriptor, path), path);
    if (name) this.symbols.types.set(qualify(path, name), type);
  }

  #declaration(node: Node, path: Path, start: number): void {
    const types = this.#types;
    const base = types.baseType(node, path);
    const declarators = fields(node, "declarator");
    const annotation = this.#waiting.get(start);
    const { type, name, call } = types.declarator(base, declarators[0]);
    if (!call && (has(node, "constexpr") || has(node, "const"))) {
      for (const declarator of declarators) {
        const value = types.value(field(declarator, "value") ?? field(node, "default_value"), path);
        this.symbols.constants.set(qualify(path, types.declarator(base, declarator).name?.text ?? ""), value);
      }
    }
    if (!annotation || !call || !name) return;
    this.#waiting.delete(start);
    if (!this.#isCallable(node, call, name)) return;

    const trailing = children(children(call).find((part) => part.type === "trailing_return_type"))[0];
    const { comments } = this.header;
    this.#functions.push({
      name: name.text.split("::").at(-1)?.trim() as string,
      qualified: qualify(path, name.text.replace(/\s/g, "")),
      at: types.place(name),
      doc: comments.above(annotation.at.offset) ?? comments.above(start) ?? comments.after(node.endIndex),
      deprecated: deprecation(node),
      params: this.#params(call, path),
      result: trailing ? types.declarator(types.baseType(trailing, path), field(trailing, "declarator")).type : type,
      annotation,
      path,
    });
  }

  #isCallable(node: Node, call: Node, name: Node): boolean {
    const parts = field(call, "parameters")?.children ?? [];
    const dots = parts.find((part) => part?.text === "..." || part?.type.startsWith("variadic"));
    const broken = node.children.find((part) => part?.hasError && part.type !== "compound_statement");
    const refuse = (at: Node, message: string, hint: string): false => {
      this.problems.add(this.#types.place(at), message, hint);
      return false;
    };
    if (dots) return refuse(dots, "A variadic function cannot cross.", "Add one with fixed parameters that calls it.");
    if (broken) {
      const { message, hint } = this.#types.refusal(broken, "unreadable");
      return refuse(broken, message, hint);
    }
    if (node.parent?.type === "field_declaration_list" && !has(node, "static")) {
      return refuse(name, "A table cannot hold a method.", "Make it static, and pass the object by pointer.");
    }
    return true;
  }

  #params(call: Node, path: Path): CppVariable[] {
    const params = children(field(call, "parameters")).map((param) =>
      this.#types.variable(param, field(param, "declarator"), this.#types.baseType(param, path), path),
    );
    return params.filter(({ name, type }) => name || type.name !== "void" || type.pointer);
  }
}

function deprecation(node: Node): string | undefined {
  const attribute = children(node)
    .flatMap((part) => (part.type === "attribute_declaration" ? children(part) : []))
    .find((one) => field(one, "name")?.text === "deprecated");
  const message = children(children(attribute)[1])[0];
  return attribute && ((message && stringValue(message)) || "The header marks it as deprecated.");
}
