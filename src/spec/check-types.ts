// Resolves the types that a spec uses, and checks its structs and handles.
import { checkEnum } from "./check-enums.js";
import { Scope } from "./check-names.js";
import { checkLiteral, checkNamed, type Draft, MAX_SUGGESTED, wholeNumber } from "./check-values.js";
import type { Problems } from "./errors.js";
import { SPEC_LIMITS } from "./limits.js";
import { lineage } from "./lineage.js";
import type { HandleType, NamedType, Param, PrimitiveType, StructType, Type } from "./model.js";
import { SUBSCRIPTION } from "./subscription.js";
import { didYouMean } from "./suggest.js";
import type { HandleSyntax, NamedSyntax, NamedTypeSyntax, ParamSyntax, StructSyntax, TypeSyntax } from "./syntax.js";
import { innerOf, required, typeName } from "./types.js";

const PRIMITIVES = "bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 string bytes data".split(" ");
const BUILT_IN = new Map<string, Type>([
  ...PRIMITIVES.map((kind): [string, Type] => [kind, { kind } as PrimitiveType]),
  [SUBSCRIPTION.name, SUBSCRIPTION],
]);

/** Stands in for a type that had a problem, so that one mistake is reported once. */
const UNKNOWN: Type = { kind: "any" };

const HABITS = new Map(
  Object.entries({
    i32: "int integer",
    u32: "uint unsigned",
    i64: "long bigint",
    f64: "float double number",
    bool: "boolean",
    string: "str text char",
    bytes: "buffer blob",
    data: "any object table json",
    "map<T>": "map dict dictionary record",
    "list<T>": "list array",
  }).flatMap(([ours, theirs]) => theirs.split(" ").map((word): [string, string] => [word, `Write ${ours}.`])),
).set("void", 'A function without a result has no "->".');

export class TypeChecker {
  /** Every declared type that has been resolved, each after those that it holds. */
  readonly ordered: NamedType[] = [];
  readonly #declared = new Map<string, NamedTypeSyntax>();
  readonly #resolved = new Map<NamedTypeSyntax, NamedType>();
  readonly #sizes = new Map<Type, { fields: number; depth: number }>();
  readonly #open: string[] = [];
  readonly #extending: string[] = [];

  constructor(
    private readonly problems: Problems,
    /** After a syntax error, members may be missing through no fault of their own. */
    private readonly isComplete: boolean,
  ) {}

  declare(syntax: NamedTypeSyntax): void {
    if (!BUILT_IN.has(syntax.name)) this.#declared.set(syntax.name, syntax);
    else this.problems.add(syntax.at, `"${syntax.name}" is a built-in type.`, "Use it as it is, or rename yours.");
  }

  /** A handle starts with no members: they may refer to any type, so the caller adds them. */
  named(syntax: NamedTypeSyntax): NamedType {
    let type = this.#resolved.get(syntax);
    if (type) return type;
    if (syntax.kind === "struct") type = this.#struct(syntax);
    else if (syntax.kind === "handle") type = this.#handle(syntax);
    else {
      type = checkEnum(syntax, this.problems);
      if (type.values.length === 0 && this.isComplete)
        this.problems.add(syntax.at, `${syntax.name} has no values.`, "Add one.");
    }
    this.#resolved.set(syntax, type);
    this.ordered.push(type);
    return type;
  }

  resolve(syntax: TypeSyntax, mayBeCallback = false): Type {
    switch (syntax.kind) {
      case "name":
        return BUILT_IN.get(syntax.name) ?? this.#lookUp(syntax);
      case "list":
      case "map":
        return { kind: syntax.kind, element: this.resolve(syntax.inner) };
      case "array":
        return this.#array(syntax);
      case "optional": {
        const inner = this.resolve(syntax.inner, mayBeCallback);
        return ["optional", "data", "any"].includes(inner.kind) ? inner : { kind: "optional", inner };
      }
      case "callback": {
        if (!mayBeCallback) {
          const hint = "A callback can only be a parameter of a function, so that it has a clear owner.";
          this.problems.add(syntax.at, "A callback cannot go here.", hint);
          return UNKNOWN;
        }
        const result = syntax.result && { result: this.resolve(syntax.result) };
        return {
          kind: "callback",
          lifetime: syntax.lifetime,
          params: this.params(syntax.params, "callback"),
          ...result,
        };
      }
    }
  }

  params(list: readonly ParamSyntax[], of: "function" | "callback" | "struct"): Param[] {
    const excess = of === "struct" ? undefined : list[SPEC_LIMITS.parameters];
    if (excess) {
      this.problems.add(excess.at, `A ${of} takes at most ${SPEC_LIMITS.parameters} parameters.`, "Pass a struct.");
    }
    const scope = new Scope(this.problems);
    return list.map((syntax) => {
      scope.declare(syntax, of === "struct" ? "field" : "parameter");
      const param = checkNamed(syntax, this.problems) as Draft<Param>;
      param.type = this.resolve(syntax.type, of === "function");
      if (syntax.native) param.native = syntax.native;
      if (!syntax.default || param.type === UNKNOWN) return param;
      if (of === "callback") {
        this.problems.add(
          syntax.default.at,
          "A callback's parameter cannot have a default.",
          "The host passes them all.",
        );
      }
      // With a default it is never absent, so a "?" adds nothing.
      param.type = required(param.type);
      param.default = checkLiteral(syntax.default, param.type, this.problems);
      return param;
    });
  }

  #lookUp({ name, at }: TypeSyntax & { kind: "name" }): Type {
    const syntax = this.#declared.get(name);
    if (!syntax) {
      const near = didYouMean(name, [...BUILT_IN.keys(), ...this.#declared.keys()].slice(0, MAX_SUGGESTED)).trim();
      const declare = `Declare it as a struct, enum, flags or handle. For another spec's handle, write extern handle ${name};`;
      this.problems.add(at, `There is no type "${name}".`, HABITS.get(name) ?? (near || declare));
    } else if (this.#open.includes(name)) {
      const chain = [...this.#open.slice(this.#open.indexOf(name)), name].join(" holds ");
      this.problems.add(at, `A struct cannot hold itself: ${chain}.`, "Use a handle, or data, for a tree.");
    } else if (this.#open.length > SPEC_LIMITS.nesting) {
      this.problems.fail(at, `Structs are nested more than ${SPEC_LIMITS.nesting} deep.`, "Use data for a deep tree.");
    } else return this.named(syntax);
    return UNKNOWN;
  }

  #array({ inner, length, at }: TypeSyntax & { kind: "array" }): Type {
    const most = SPEC_LIMITS.structFields;
    const type = { kind: "array", element: this.resolve(inner), length: Number(wholeNumber(length)) } as const;
    if (!(type.length >= 1 && type.length <= most)) {
      this.problems.add(length.at, "This is not the length of an array.", `Write a whole number from 1 to ${most}.`);
    } else if (this.#sizeOf(type).fields > most) {
      const message = `${typeName(type)} has more than ${most} items, with those of the structs and arrays in it.`;
      this.problems.add(at, message, "Use a list.");
    } else return type;
    return UNKNOWN;
  }

  #handle(syntax: HandleSyntax): HandleType {
    const type: Draft<HandleType> = { kind: "handle", ...checkNamed(syntax, this.problems), members: [] };
    if (syntax.extern) type.extern = true;
    this.#extending.push(syntax.name);
    const base = syntax.base && this.#base(syntax.base);
    this.#extending.pop();
    if (base) type.base = base;
    return type;
  }

  #base({ name, at }: Pick<NamedSyntax, "name" | "at">): HandleType | undefined {
    const refuse = (message: string, hint: string): undefined => void this.problems.add(at, message, hint);
    const tooDeep = `Handles extend each other more than ${SPEC_LIMITS.nesting} deep.`;
    const syntax = this.#declared.get(name);
    if (!syntax && !BUILT_IN.has(name)) return void this.#lookUp({ kind: "name", name, at });
    if (syntax?.kind !== "handle" || syntax.extern) {
      return refuse(`${name} cannot be extended.`, "Name a handle that this spec declares, or hold one in a property.");
    }
    if (this.#extending.includes(name)) {
      const chain = [...this.#extending.slice(this.#extending.indexOf(name)), name].join(" extends ");
      return refuse(`A handle cannot extend itself: ${chain}.`, 'Remove one "extends".');
    }
    if (this.#extending.length > SPEC_LIMITS.nesting) this.problems.fail(at, tooDeep, "Use fewer levels.");
    const base = this.named(syntax) as HandleType;
    return lineage(base).length > SPEC_LIMITS.nesting ? refuse(tooDeep, "Use fewer levels.") : base;
  }

  #struct(syntax: StructSyntax): StructType {
    const { name, at } = syntax;
    this.#open.push(name);
    const fields = this.params(syntax.fields, "struct");
    this.#open.pop();
    const type: StructType = { kind: "struct", ...checkNamed(syntax, this.problems), fields };
    const size = { fields: 0, depth: 0 };
    for (const field of fields) {
      const held = this.#sizeOf(field.type);
      size.fields += held.fields;
      size.depth = Math.max(size.depth, held.depth + 1);
    }
    if (size.depth > SPEC_LIMITS.nesting) {
      this.problems.add(at, `${name} is nested more than ${SPEC_LIMITS.nesting} deep.`, "Use data for a deep tree.");
    } else if (size.fields > SPEC_LIMITS.structFields) {
      const message = `${name} has more than ${SPEC_LIMITS.structFields} fields, with those of the structs and arrays in it.`;
      this.problems.add(at, message, "Use a list, or a handle.");
    } else this.#sizes.set(type, size);
    if (fields.length === 0 && this.isComplete) {
      this.problems.add(at, `${name} has no fields.`, `Add one. For an opaque object, write handle ${name};`);
    }
    return type;
  }

  #sizeOf(type: Type): { fields: number; depth: number } {
    const inner = innerOf(type);
    if (!inner) return this.#sizes.get(type) ?? { fields: 1, depth: 0 };
    const { fields, depth } = this.#sizeOf(inner);
    return { fields: type.kind === "array" ? fields * type.length : fields, depth: depth + 1 };
  }
}
