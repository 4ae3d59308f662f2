// A script's call to a member of a plugin's class.
import type { SlotFunction } from "../../../src/host/api.js";
import { BadValue } from "../../../src/host/values/bad-value.js";
import type { Fn } from "../../../src/spec/model.js";
import { didYouMean } from "../../../src/spec/suggest.js";
import { type Address, POINTER, signature } from "../runtime.js";
import type { DomeBuild } from "./build.js";
import { VM } from "./core-api.js";
import { Instance } from "./instances.js";
import type { Dispatch } from "./model.js";
import { ClassValue, type Module } from "./modules.js";
import { signatureText } from "./signature.js";
import { fromScript, toScript } from "./values.js";
import type { WrenMember } from "./wren-source.js";

const FOREIGN_METHOD = signature("void", [POINTER]);

export function memberCode(build: DomeBuild, module: Module, fn: Fn): SlotFunction {
  const { of, overloads } = module.model.dispatches.get(fn) as Dispatch;
  const { instances, library, plugin } = build;
  if (overloads.length === 0) return (self) => (self as Instance).home.dispose(self as Instance);

  const classValue = new ClassValue(module, of.name);
  const isHandle = (object: object): boolean => plugin.core.handles.typeOf(object) !== undefined;
  const texts = overloads.map((member) => signatureText(member.className, member));

  function codeOf(member: WrenMember, text: string): Address {
    if (member.body === "wren") {
      throw new Error(
        `the body of ${text} is Wren code, and Trestle has no Wren VM. Call the class's foreign members instead.`,
      );
    }
    if (member.body === "empty" && !(member.isConstructor && of.isForeign)) return 0;
    const code = member.isConstructor ? module.allocators.get(of.name)?.allocate : module.functions.get(text);
    if (code) return code;
    if (member.isConstructor) throw new Error(`${plugin.name} has not called registerClass for ${of.name}`);
    const near = didYouMean(text, module.functions.keys()).match(/".*"/)?.[0];
    throw new Error(`${plugin.name} has not registered ${text}.${near ? ` It has registered ${near}.` : ""}`);
  }

  return (...given) => {
    const receiver = fn.self ? given.shift() : classValue;
    const args = fn.rest ? (given[0] as unknown[]) : given;
    const index = overloads.findIndex(({ arity }) => arity === args.length);
    const member = overloads[index];
    if (!member) throw wrongCount(overloads, args.length);
    const code = codeOf(member, texts[index] as string);
    const values = [receiver, ...args.map((value) => fromScript(value, isHandle))];
    try {
      if (code) build.enter(values, () => library.functionAt(code, FOREIGN_METHOD)(VM));
      else values[0] = member.isConstructor ? instances.create(classValue) : null;
      if (member.isConstructor && !(values[0] instanceof Instance)) {
        throw new Error(`the allocator of ${of.name} has not called setSlotNewForeign for slot 0`);
      }
      return fn.result ? toScript(values[0]) : undefined;
    } finally {
      build.settle();
    }
  };
}

function wrongCount(overloads: readonly WrenMember[], count: number): BadValue {
  const arities = [...new Set(overloads.map(({ arity }) => arity))].sort((a, b) => a - b).join(" or ");
  return new BadValue(`expected ${arities} argument${arities === "1" ? "" : "s"}, got ${count}`);
}
