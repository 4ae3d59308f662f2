// Case conversion of the names in a spec.
import type { Fn, Named } from "./model.js";
import { ROOT_INTERFACE } from "./model.js";

/** `draw_line`, `drawLine` and `DrawLine` all give draw and line; `loadPNGFile` gives load, png and file. */
export function words(name: string): string[] {
  return name
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, "$1$3_$2$4")
    .toLowerCase()
    .split("_")
    .filter(Boolean);
}

export function snakeCase(name: string): string {
  return words(name).join("_");
}

export function camelCase(name: string): string {
  return words(name)
    .map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1)))
    .join("");
}

export function pascalCase(name: string): string {
  return camelCase(name).replace(/^./, (first) => first.toUpperCase());
}

/** Constants are spelt this way in every language. */
export function constantCase(name: string): string {
  return snakeCase(name).toUpperCase();
}

/** The name that implementations use for an interface, a function, a property or a field. */
export function hostName(named: Named): string {
  return named.verbatim ? named.name : camelCase(named.name);
}

/** `timers.after`, `Entity.destroy` or `engine.print_log`, spelt by `spell`. */
export function qualifiedName(fn: Fn, spell: (named: Named) => string = ({ name }) => name): string {
  const keepsOwner = fn.self || fn.verbatim || fn.owner === ROOT_INTERFACE;
  return `${keepsOwner ? fn.owner : spell({ name: fn.owner })}.${spell(fn)}`;
}

/** The name that a file gives to what is in it: `include/Sound-API.h` gives sound_api. */
export function stemOf(file: string): string {
  const stem = (file.split(/[\\/]/).at(-1) as string)
    .replace(/\.[^.]*$/, "")
    .normalize("NFD")
    .replace(/\p{M}/gu, "");
  return snakeCase(stem.replace(/\W/g, "_")).replace(/^(?=\d)/, "api_") || "api";
}
