// What a stop looks like, to tell whether a replay has led to the same one.
import type { GameFrame } from "../../host/debug/stack.js";

const MAX_VARIABLES = 200;
/** Other values may show an address, which says nothing about the game. */
const SIMPLE = /^(-?[\d.]+(e[-+]?\d+)?|true|false|["'].*)$/is;

/** The stack, and the simple variables of its innermost frame. */
export function likenessOf(stack: readonly GameFrame[]): string {
  const places = stack.map(({ file, line }) => `${file}:${line}`);
  try {
    const variables = stack[0]?.scopes().flatMap((scope) => scope.fields(0, MAX_VARIABLES)) ?? [];
    const simple = variables.flatMap(({ name, value }) => (SIMPLE.test(value.text) ? `${name}=${value.text}` : []));
    return JSON.stringify([places, simple]);
  } catch {
    return JSON.stringify(places); // its script has been stopped
  }
}
