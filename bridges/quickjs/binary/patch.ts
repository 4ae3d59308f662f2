// Edits QuickJS's binary before it is metered. Only a start with a cold cache loads the patches.
// Raise `BINARY_VERSION` in binary.ts when the output changes.

import { assemble, VALUE_TYPES } from "../../../src/host/meter/assemble.js";
import {
  BinaryReader,
  BinaryWriter,
  encodeName,
  HEADER_BYTES,
  leb,
  readSections,
  SECTION,
} from "../../../src/host/meter/binary.js";
import { ADDITIONS, type Addition, FUNCTIONS } from "./additions.js";
import { editFunction } from "./edits.js";
import { INITIAL_PAGES } from "./layout.js";

const [FUNCTION_TYPE, EXPORT_FUNCTION, EXPORT_TABLE] = [0x60, 0, 1];
const [TYPE_COUNT, IMPORTED_FUNCTIONS, FUNCTION_COUNT] = [105, 19, 1340];
/** The imports end with the memory's least size in two bytes, and its greatest in three. */
const LEAST_PAGES_FROM_END = 5;

export function patch(binary: Uint8Array): Uint8Array {
  const names = Object.keys(ADDITIONS);
  const additions = Object.values(ADDITIONS);
  const indexes = { ...FUNCTIONS, ...Object.fromEntries(names.map((name, index) => [name, FUNCTION_COUNT + index])) };
  const exported = names.map((name, index) => [...encodeName(name), EXPORT_FUNCTION, ...leb(FUNCTION_COUNT + index)]);
  const appended = new Map<number, number[][]>([
    [SECTION.type, additions.map(functionType)],
    [SECTION.function, additions.map((_, index) => leb(TYPE_COUNT + index))],
    [SECTION.export, [...exported, [...encodeName("table"), EXPORT_TABLE, 0]]],
    [SECTION.code, additions.map((addition) => functionBody(addition, indexes))],
  ]);

  const out = new BinaryWriter(binary.length * 2);
  out.write(binary.subarray(0, HEADER_BYTES));
  for (const { id, content } of readSections(binary)) {
    const added = appended.get(id);
    out.write([id]);
    out.sized(() => {
      if (!added) return out.write(id === SECTION.import ? withSmallerMemory(content) : content);
      const entries = new BinaryReader(content);
      out.write(leb(entries.number() + added.length));
      if (id === SECTION.code) writeBodies(entries, indexes, out);
      else out.write(content.subarray(entries.at));
      out.write(added.flat());
    });
  }
  return out.finish();
}

function writeBodies(bodies: BinaryReader, functions: Record<string, number>, out: BinaryWriter): void {
  for (let index = IMPORTED_FUNCTIONS; index < FUNCTION_COUNT; index++) {
    const body = bodies.sized();
    out.sized(() => editFunction(index, body, functions, out));
  }
}

function withSmallerMemory(imports: Uint8Array): Uint8Array {
  const edited = Uint8Array.from(imports);
  edited.set([INITIAL_PAGES | 0x80, 0], edited.length - LEAST_PAGES_FROM_END);
  return edited;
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
