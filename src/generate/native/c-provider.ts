// The part of generated C and C++ that hands a spec and its functions to the host.
import type { Fn, HandleType, Spec } from "../../spec/model.js";
import { indent, type Lines } from "../code.js";
import { jsonModel } from "../json.js";
import { ownHandles, slotsOf } from "./abi.js";
import { cString, cStringPieces } from "./c-text.js";

export interface Provider {
  readonly functionOf: (fn: Fn) => string;
  readonly finalizerOf?: (type: HandleType) => string;
}

/** The body of a function that has `host`, and gives a status. The model carries each function's slot. */
export function provideBody(spec: Spec, { functionOf, finalizerOf }: Provider): Lines {
  const model = JSON.stringify({ ...JSON.parse(jsonModel(spec)), generated: undefined });
  const slots = slotsOf(spec).map((fn) => (fn ? `(trestle_function)${functionOf(fn)}` : "NULL"));
  const handles = ownHandles(spec).flatMap((type) =>
    finalizerOf ? `{${cString(type.name)}, (void (*)(void *))${finalizerOf(type)}}` : [],
  );
  return [
    cArray("static const char *const spec[]", cStringPieces(model), "NULL"),
    cArray("static const trestle_function slots[]", slots, "NULL"),
    cArray("static const trestle_handle_type handles[]", handles, "{NULL, NULL}"),
    `return host->provide(spec, slots, ${slots.length}, handles);`,
  ];
}

export function cArray(declaration: string, items: readonly string[], last: string): Lines {
  return [`${declaration} = {`, indent([items.map((item) => `${item},`), last]), "};"];
}
