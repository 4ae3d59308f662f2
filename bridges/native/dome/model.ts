// A module's Wren classes as the model that the script bridges bind.
import type { Fn, HandleType, Interface, Param, Role, Type } from "../../../src/spec/model.js";
import { INFIX_NAMES, type MemberKind, PREFIX_NAMES } from "./signature.js";
import type { WrenClass, WrenMember } from "./wren-source.js";

const ANY: Type = { kind: "any" };
const REST: readonly Param[] = [{ name: "arguments", type: { kind: "list", element: ANY } }];

const ROLES: Readonly<Record<MemberKind, Role>> = {
  method: "call",
  getter: "get",
  setter: "set",
  subscript: "getItem",
  subscriptSetter: "setItem",
};

/** What a slot stands for: a member's overloads. With none, it is the `dispose` that we add. */
export interface Dispatch {
  readonly of: WrenClass;
  readonly overloads: readonly WrenMember[];
}

export interface ModuleModel {
  readonly iface: Interface;
  readonly classes: ReadonlyMap<string, { readonly declared: WrenClass; readonly type: HandleType }>;
  readonly dispatches: ReadonlyMap<Fn, Dispatch>;
}

interface Group {
  readonly name: string;
  readonly role: Role;
  readonly isStatic: boolean;
  readonly overloads: WrenMember[];
}

export function modelOf(module: string, classes: readonly WrenClass[]): ModuleModel {
  const dispatches = new Map<Fn, Dispatch>();
  const types = classes.map((declared) => {
    const members: Fn[] = [];
    const type: HandleType = { kind: "handle", name: declared.name, verbatim: true, members };
    for (const { name, role, isStatic, overloads } of namedGroups(declared)) {
      const isRest = role !== "get" && role !== "set" && overloads.length > 0;
      const fn: Fn = {
        name,
        verbatim: true,
        role,
        owner: declared.name,
        module,
        ...(!isStatic && { self: type }),
        params: isRest ? REST : role === "set" ? [{ name: "value", type: ANY }] : [],
        ...(overloads.length === 0 ? { staleOk: true } : !role.startsWith("set") && { result: ANY }),
        ...(isRest && { rest: true }),
        slot: dispatches.size,
        since: 1,
      };
      members.push(fn);
      dispatches.set(fn, { of: declared, overloads });
    }
    return { declared, type };
  });
  const iface = { name: module, verbatim: true, module: true, version: 1, functions: [], constants: [] };
  return {
    iface: { ...iface, types: types.map(({ type }) => type) },
    classes: new Map(types.map((one) => [one.type.name, one])),
    dispatches,
  };
}

/**
 * Wren keeps `size`, `size(_)` and `static size` apart, and not every language can. Of those that
 * share a name, whichever matters less gets an underscore.
 */
function namedGroups(declared: WrenClass): Group[] {
  const isProperty = ({ role }: Group): boolean => role === "get" || role === "set";
  const canRun = ({ overloads }: Group): boolean =>
    overloads.some(({ body, isConstructor }) => body === (isConstructor ? "empty" : "foreign"));
  const demerits = (group: Group): string =>
    [group.role.endsWith("Item"), !canRun(group), group.role !== "construct", group.isStatic, !isProperty(group)]
      .map(Number)
      .join("");
  const groups = groupsOf(declared).sort((a, b) => Number(demerits(a)) - Number(demerits(b)));
  if (declared.isForeign || groups.some(({ role }) => role === "construct")) {
    groups.push({ name: "dispose", role: "call", isStatic: false, overloads: [] });
  }

  const holders = new Map<string, Group>();
  return groups.map((group) => {
    const isPartner = (other: Group): boolean =>
      isProperty(other) && isProperty(group) && other.name === group.name && other.isStatic === group.isStatic;
    let { name } = group;
    while (holders.has(name) && !isPartner(holders.get(name) as Group)) name += "_";
    holders.set(name, group);
    return { ...group, name };
  });
}

function groupsOf({ members }: WrenClass): Group[] {
  const groups = new Map<string, Group>();
  for (const member of members) {
    const { kind, isStatic } = member;
    const operators = kind === "getter" ? PREFIX_NAMES : INFIX_NAMES;
    const operator = Object.hasOwn(operators, member.name) ? operators[member.name] : undefined;
    const role = member.isConstructor ? "construct" : operator ? "call" : ROLES[kind];
    const name = operator ?? (member.name || role);
    const key = `${isStatic} ${role} ${name}`;
    if (!groups.has(key)) groups.set(key, { name, role, isStatic, overloads: [] });
    groups.get(key)?.overloads.push(member);
  }
  return [...groups.values()];
}
