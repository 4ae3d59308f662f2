// Edits QuickJS's binary before it is metered. Only a start with a cold cache loads the patches.
// Raise `BINARY_VERSION` in binary.ts when the output changes.

import { assemble, VALUE_TYPES } from "../../../src/host/meter/assemble.js";
import { type BinaryReader, type BinaryWriter, encodeName, leb, SECTION } from "../../../src/host/meter/binary.js";
import { editSections, type SectionEdit } from "../../../src/host/runtime/patching.js";
import { ADDITIONS, type Addition, FUNCTIONS } from "./additions.js";
import { editFunction } from "./edits.js";
import { INITIAL_PAGES } from "./layout.js";
import { MARK_ADDITIONS } from "./marks.js";

const [FUNCTION_TYPE, EXPORT_FUNCTION, EXPORT_TABLE] = [0x60, 0, 1];
const [TYPE_COUNT, IMPORTED_FUNCTIONS, FUNCTION_COUNT] = [105, 19, 1340];
/** The imports end with the memory's least size in two bytes, and its greatest in three. */
const LEAST_PAGES_FROM_END = 5;

export function patch(binary: Uint8Array): Uint8Array {
  const all = { ...ADDITIONS, ...MARK_ADDITIONS };
  const [names, additions] = [Object.keys(all), Object.values(all)];
  const indexes = { ...FUNCTIONS, ...Object.fromEntries(names.map((name, index) => [name, FUNCTION_COUNT + index])) };
  const exported = names.map((name, index) => [...encodeName(name), EXPORT_FUNCTION, ...leb(FUNCTION_COUNT + index)]);
  return editSections(binary, {
    [SECTION.import]: withSmallerMemory,
    [SECTION.type]: appending(additions.map(functionType)),
    [SECTION.function]: appending(additions.map((_, index) => leb(TYPE_COUNT + index))),
    [SECTION.export]: appending([...exported, [...encodeName("table"), EXPORT_TABLE, 0]]),
    [SECTION.code]: appending(
      additions.map((addition) => functionBody(addition, indexes)),
      (bodies, out) => {
        for (let index = IMPORTED_FUNCTIONS; index < FUNCTION_COUNT; index++) {
          out.sized(() => editFunction(index, bodies.sized(), indexes, out));
        }
      },
    ),
  });
}

/** `copy` writes the entries that the section has already. */
function appending(
  added: number[][],
  copy: SectionEdit = (section, out) => out.write(section.bytes.subarray(section.at)),
): SectionEdit {
  return (section, out) => {
    out.write(leb(section.number() + added.length));
    copy(section, out);
    out.write(added.flat());
  };
}

function withSmallerMemory(imports: BinaryReader, out: BinaryWriter): void {
  const edited = Uint8Array.from(imports.bytes);
  edited.set([INITIAL_PAGES | 0x80, 0], edited.length - LEAST_PAGES_FROM_END);
  out.write(edited);
}

function functionType({ params, result }: Addition): number[] {
  const types = Object.values(params).map((type) => VALUE_TYPES[type]);
  return [FUNCTION_TYPE, types.length, ...types, ...(result ? [1, VALUE_TYPES[result]] : [0])];
}

function functionBody({ params, locals = {}, code }: Addition, functions: Record<string, number>): number[] {
  const variables = Object.fromEntries(Object.keys({ ...params, ...locals }).map((name, index) => [name, index]));
  const declarations = Object.values(locals).map((type) => [1, VALUE_TYPES[type]]);
  const body = [
    declarations.length,
    ...declarations.flat(),
    ...assemble(`${code} end`, { ...functions, ...variables }),
  ];
  return [...leb(body.length), ...body];
}
