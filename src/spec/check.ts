// From declarations, however they were written, to the checked model.
import { FunctionChecker } from "./check-functions.js";
import { Scope } from "./check-names.js";
import { TypeChecker } from "./check-types.js";
import { checkLiteral, checkNamed, checkVersion } from "./check-values.js";
import type { Problems } from "./errors.js";
import { lineage } from "./lineage.js";
import type { Lock } from "./lock.js";
import type { Constant, Fn, HandleType, Interface, NamedType, Spec } from "./model.js";
import { ROOT_INTERFACE } from "./model.js";
import { camelCase } from "./names.js";
import { Slots } from "./slots.js";
import type {
  ConstSyntax,
  Declaration,
  HandleSyntax,
  InterfaceSyntax,
  NamedSyntax,
  NamedTypeSyntax,
} from "./syntax.js";
import { innerOf } from "./types.js";

/** Names that `engine` cannot have, and why. */
const KEPT_ON_ENGINE = new Map([
  ["list", "Lua has engine.list, which marks a table as a list"],
  ["then", "JavaScript would take the module for a promise"],
  [ROOT_INTERFACE, `it would hide "${ROOT_INTERFACE}" itself`],
]);

/** Throws a SpecError if it finds a problem, or if `problems` has one already. */
export function checkSpec(declarations: readonly Declaration[], problems: Problems, lock?: Lock): Spec {
  const spec = new SpecChecker(problems, lock).check(declarations);
  problems.throwIfAny();
  return spec;
}

function isType(syntax: Declaration | InterfaceSyntax["members"][number]): syntax is NamedTypeSyntax {
  return syntax.kind === "struct" || syntax.kind === "enum" || syntax.kind === "flags" || syntax.kind === "handle";
}

class SpecChecker {
  readonly #types: TypeChecker;
  readonly #functions: FunctionChecker;
  /** What scripts find on `engine`: its own members, the other interfaces, and the types. */
  readonly #engine: Scope;
  readonly #declared = new Set<NamedTypeSyntax>();
  readonly #handles = new Map<HandleType, { syntax: HandleSyntax; scope: Scope }>();

  constructor(
    private readonly problems: Problems,
    lock: Lock | undefined,
  ) {
    this.#types = new TypeChecker(problems, problems.count === 0);
    this.#functions = new FunctionChecker(this.#types, new Slots(problems, lock), problems);
    this.#engine = new Scope(problems);
  }

  check(declarations: readonly Declaration[]): Spec {
    this.#declareTypes(declarations.flatMap((item) => (isType(item) ? [item] : item.members.filter(isType))));
    const interfaces: Interface[] = [];
    for (const declaration of declarations) {
      if (isType(declaration)) this.#type(declaration);
      else interfaces.push(this.#interface(declaration));
    }
    this.#checkInherited();
    return { interfaces, types: this.#types.ordered };
  }

  /** Any file may say `extern handle Entity;`, also when another file of the spec declares it. */
  #declareTypes(all: readonly NamedTypeSyntax[]): void {
    const isExtern = (syntax: NamedTypeSyntax): boolean => syntax.kind === "handle" && syntax.extern;
    const handles = new Set<string>();
    for (const syntax of [...all.filter((item) => !isExtern(item)), ...all.filter(isExtern)]) {
      if (isExtern(syntax) && handles.has(syntax.name)) continue;
      if (syntax.kind === "handle") handles.add(syntax.name);
      if (!this.#engine.declare(syntax, "type")) continue;
      this.#types.declare(syntax);
      this.#declared.add(syntax);
    }
  }

  #type(syntax: NamedTypeSyntax, version?: number): NamedType[] {
    if (!this.#declared.has(syntax)) return [];
    const type = this.#types.named(syntax);
    if (syntax.kind === "handle" && type.kind === "handle") {
      const scope = new Scope(this.problems);
      this.#handles.set(type, { syntax, scope });
      for (const member of syntax.members) {
        scope.declare(member, "member");
        (type.members as Fn[]).push(...this.#functions.check(member, { name: type.name, version, self: type }));
      }
    }
    return [type];
  }

  /** A member has one slot and one signature, so the object behind a handle does any overriding. */
  #checkInherited(): void {
    for (const [type, { syntax }] of this.#handles) {
      for (const base of type.base ? lineage(type.base) : []) {
        for (const member of syntax.members) {
          const rival = this.#handles.get(base)?.scope.rivalOf(member, "member");
          if (!rival) continue;
          const hint = `Remove it here: a ${type.name} can implement it in its own way without declaring it again.`;
          this.problems.add(member.at, `${type.name} has "${rival.name}" from ${base.name} already.`, hint);
        }
      }
    }
  }

  #interface(syntax: InterfaceSyntax): Interface {
    const isRoot = syntax.name === ROOT_INTERFACE;
    this.#engine.declare(syntax, "interface");
    if (!isRoot) this.#checkFreeOnEngine(syntax);
    const scope = isRoot ? this.#engine : new Scope(this.problems);
    const version = checkVersion(syntax.version, this.problems);
    const functions: Fn[] = [];
    const constants: Constant[] = [];
    const types: NamedType[] = [];
    for (const member of syntax.members) {
      if (isType(member)) types.push(...this.#type(member, version));
      else if (member.kind === "const") {
        scope.declare(member, "constant");
        constants.push(this.#constant(member));
      } else if (member.kind === "prop" && isRoot) {
        const message = `${ROOT_INTERFACE} itself cannot have a property: importing it by name would give a copy.`;
        this.problems.add(member.at, message, "Put it in another interface, or write a function.");
      } else {
        if (scope.declare(member, member.kind === "prop" ? "member" : "function") && isRoot)
          this.#checkFreeOnEngine(member);
        functions.push(...this.#functions.check(member, { name: syntax.name, version }));
      }
    }
    return { ...checkNamed(syntax, this.problems), version, functions, constants, types };
  }

  #constant(syntax: ConstSyntax): Constant {
    const type = this.#types.resolve(syntax.type);
    const isPlain = !innerOf(type) && !["any", "data", "bytes", "struct", "flags", "handle"].includes(type.kind);
    if (!isPlain && type.kind !== "any") {
      this.problems.add(syntax.type.at, "A constant cannot have this type.", "Use a number, bool, string or enum.");
    }
    const value = isPlain ? checkLiteral(syntax.value, type, this.problems) : undefined;
    return { ...checkNamed(syntax, this.problems), type, value: value ?? 0 };
  }

  #checkFreeOnEngine({ name, at }: NamedSyntax): void {
    const reason = KEPT_ON_ENGINE.get(camelCase(name));
    if (reason) this.problems.add(at, `"${name}" cannot be a member of engine: ${reason}.`, "Rename it.");
  }
}
