// Checks functions, methods and properties, and gives each its slot.
import type { TypeChecker } from "./check-types.js";
import { checkNamed, checkVersion, type Draft } from "./check-values.js";
import type { Problems } from "./errors.js";
import type { Fn, HandleType, Param } from "./model.js";
import { ROOT_INTERFACE } from "./model.js";
import { camelCase } from "./names.js";
import type { Slots } from "./slots.js";
import type { FnSyntax, PropSyntax } from "./syntax.js";

/** What a function belongs to. A handle outside any interface has no version. */
export interface Owner {
  readonly name: string;
  readonly version?: number;
  readonly self?: HandleType;
}

export class FunctionChecker {
  constructor(
    private readonly types: TypeChecker,
    private readonly slots: Slots,
    private readonly problems: Problems,
  ) {}

  /** One function, or the getter and setter of a property. */
  check(syntax: FnSyntax | PropSyntax, owner: Owner): Fn[] {
    const shared = this.#attributes(syntax, owner);
    const slotted = (shape: Pick<Fn, "role" | "params" | "result" | "async">, fixed: number | undefined): Fn => {
      const fn = Object.assign({ slot: -1 }, shared, shape);
      if (!fn.inScript) fn.slot = this.slots.assign(fn, syntax.at, fixed);
      if (fn.staleOk && (fn.async || (fn.result && fn.result.kind !== "bool" && fn.result.kind !== "f64"))) {
        const hint = "Use it only where there is no result, a bool or an f64, and no waiting.";
        this.problems.add(syntax.at, `With @stale_ok, "${fn.name}" would have nothing to give back.`, hint);
      }
      return fn;
    };

    if (syntax.kind === "prop") {
      const type = this.types.resolve(syntax.type);
      const getter = slotted({ role: "get", params: [], result: type }, syntax.slot);
      if (syntax.readonly) return [getter];
      return [getter, slotted({ role: "set", params: [{ name: "value", type }] }, syntax.setterSlot)];
    }
    const params = this.types.params(syntax.params, "function");
    const result = syntax.result && this.types.resolve(syntax.result);
    if (!syntax.async) return [slotted({ role: "call", params, ...(result && { result }) }, syntax.slot)];

    const clash = syntax.params.find(({ name }) => camelCase(name) === "resume");
    if (clash) this.problems.add(clash.at, 'An async function has a parameter "resume" already.', "Rename yours.");
    const resume: Param = {
      name: "resume",
      type: { kind: "callback", lifetime: "once", params: result ? [{ name: "result", type: result }] : [] },
    };
    return [slotted({ role: "call", params: [...params, resume], async: true }, syntax.slot)];
  }

  #attributes(syntax: FnSyntax | PropSyntax, owner: Owner): Omit<Fn, "role" | "params" | "slot"> {
    const allowed = ["since", ...(owner.self ? ["stale_ok"] : owner.name === ROOT_INTERFACE ? ["in_script"] : [])];
    const find = (name: string) => syntax.attributes.find((given) => given.name === name && allowed.includes(name));
    const written = find("since")?.argument;
    const since = checkVersion(written?.kind === "number" ? written : undefined, this.problems);
    if (written && since > (owner.version ?? since)) {
      const message = `Its interface is only at version ${owner.version}.`;
      this.problems.add(written.at, message, `Write "version ${since}" after the name of the interface.`);
    }
    const fn = checkNamed(syntax, this.problems, allowed) as Draft<Fn>;
    fn.owner = owner.name;
    fn.since = since;
    if (owner.self) fn.self = owner.self;
    if (syntax.kind === "fn" && syntax.nativeResult) fn.nativeResult = syntax.nativeResult;
    if (find("stale_ok")) fn.staleOk = true;
    if (find("in_script")) fn.inScript = true;
    return fn;
  }
}
