// The code of a slot that an implementation's object serves with a method or a property of its own.
import type { Fn } from "../spec/model.js";
import { hostName } from "../spec/names.js";
import { callAsync } from "./async-call.js";

type Access = (...args: unknown[]) => unknown;

/** It takes the object first. It is compiled for each member, so that its property access sees only one name. */
export function memberAccess(fn: Fn): Access {
  if (fn.async) {
    const name = hostName(fn);
    return (self, ...args) => callAsync((self as Record<string, Access>)[name] as Access, self, args);
  }
  const member = `self[${JSON.stringify(hostName(fn))}]`;
  const args = fn.params.map((_, index) => `a${index}`);
  const bodies = { get: `return ${member};`, set: `${member} = a0;` } as Record<string, string>;
  return new Function("self", ...args, bodies[fn.role] ?? `return ${member}(${args.join(", ")});`) as Access;
}
