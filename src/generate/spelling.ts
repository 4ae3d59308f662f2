// How each script language spells the names in a spec.
// A name that is a keyword of the language gets an underscore at its end.
import type { Named } from "../spec/model.js";
import { hostName, snakeCase } from "../spec/names.js";

const keywords = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

export const LUA_KEYWORDS = keywords(`and break do else elseif end false for function goto if in local nil not or
  repeat return then true until while`);

export const PYTHON_KEYWORDS = keywords(`False None True and as assert async await break class continue def del elif
  else except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield`);

export const JS_KEYWORDS = keywords(`arguments await break case catch class const continue debugger default delete do
  else enum eval export extends false finally for function if implements import in instanceof interface let new null
  package private protected public return static super switch this throw true try typeof var void while with yield`);

export function avoidKeyword(name: string, reserved: ReadonlySet<string>): string {
  return reserved.has(name) ? `${name}_` : name;
}

export function luaName(named: Named): string {
  return avoidKeyword(named.verbatim ? named.name : snakeCase(named.name), LUA_KEYWORDS);
}

export function pythonName(named: Named): string {
  return avoidKeyword(named.verbatim ? named.name : snakeCase(named.name), PYTHON_KEYWORDS);
}

/** A function, property or field. These follow a dot, where JavaScript allows keywords. */
export function jsName(named: Named): string {
  return hostName(named);
}

/** A parameter, or a member of `engine`, which scripts can import by name. */
export function jsBindingName(named: Named): string {
  return avoidKeyword(hostName(named), JS_KEYWORDS);
}
