// Adds a meter to a runtime's WebAssembly binary: every loop burns fuel, and the host is asked
// for more when it runs out. That reaches loops inside built-ins, works the same in Node and in a
// browser, and can only strike inside the script, so engine code is never cut short.
//
// Everything is appended (types, functions, a table, a global), so no existing index moves.
import {
  BinaryReader,
  BinaryWriter,
  encodeName,
  HEADER_BYTES,
  leb,
  readSections,
  SECTION,
  type Section,
} from "./binary.js";
import { LOOP, MEMORY_COPY, MEMORY_FILL, readInstruction } from "./instructions.js";

/** Raise this when the output changes: metered binaries are cached. */
export const METER_VERSION = 1;
/** The exported table whose one entry, `() => i32`, gives more fuel. Zero traps. */
export const REFUEL_EXPORT = "trestle_refuel";
/** The exported i32 global that holds the fuel left. */
export const FUEL_EXPORT = "trestle_fuel";
/** A bulk copy or fill burns one unit of fuel for each 2 ** 8 bytes. */
export const BYTES_PER_FUEL_SHIFT = 8;

const KIND = { function: 0, table: 1, memory: 2, global: 3, tag: 4 };
const [I32, FUNCREF, FUNCTION_TYPE, NO_RESULT] = [0x7f, 0x70, 0x60, 0x40];
const [UNREACHABLE, IF, END, CALL, CALL_INDIRECT] = [0x00, 0x04, 0x0b, 0x10, 0x11];
const [LOCAL_GET, GLOBAL_GET, GLOBAL_SET] = [0x20, 0x23, 0x24];
const [I32_CONST, I32_EQZ, I32_LT_S, I32_SUB, I32_SHR_U] = [0x41, 0x45, 0x48, 0x6b, 0x76];

/**
 * `exempt` lists functions, by index, to leave as they are: an interpreter's main loop that
 * looks at the clock by itself.
 */
export function addMeter(binary: Uint8Array, exempt: readonly number[] = []): Uint8Array<ArrayBuffer> {
  const sections = readSections(binary);
  const imported = countImports(sections.find(({ id }) => id === SECTION.import)?.content);
  const count = (id: number): number => {
    const section = sections.find((each) => each.id === id);
    return section ? new BinaryReader(section.content).number() : 0;
  };
  for (const id of [SECTION.table, SECTION.global]) ensureSection(sections, id);

  const type = count(SECTION.type);
  const refuel = (imported[KIND.function] ?? 0) + count(SECTION.function);
  const table = leb((imported[KIND.table] ?? 0) + count(SECTION.table));
  const fuel = leb((imported[KIND.global] ?? 0) + count(SECTION.global));

  const burn = (amount: number[]): number[] => [
    ...[GLOBAL_GET, ...fuel, ...amount, I32_SUB, GLOBAL_SET, ...fuel],
    ...[GLOBAL_GET, ...fuel, I32_CONST, 0, I32_LT_S, IF, NO_RESULT, CALL, ...leb(refuel), END],
  ];
  const bulk = (instruction: number[]): number[] => [
    ...burn([LOCAL_GET, 2, I32_CONST, BYTES_PER_FUEL_SHIFT, I32_SHR_U]),
    ...[LOCAL_GET, 0, LOCAL_GET, 1, LOCAL_GET, 2, ...instruction],
  ];
  const newBodies = [
    [
      ...[I32_CONST, 0, CALL_INDIRECT, ...leb(type + 1), ...table, GLOBAL_SET, ...fuel],
      ...[GLOBAL_GET, ...fuel, I32_EQZ, IF, NO_RESULT, UNREACHABLE, END],
    ],
    bulk([0xfc, MEMORY_COPY & 0xff, 0, 0]),
    bulk([0xfc, MEMORY_FILL & 0xff, 0]),
  ];
  const additions = new Map<number, number[][]>([
    [
      SECTION.type,
      [
        [FUNCTION_TYPE, 0, 0],
        [FUNCTION_TYPE, 0, 1, I32],
        [FUNCTION_TYPE, 3, I32, I32, I32, 0],
      ],
    ],
    [SECTION.function, [leb(type), leb(type + 2), leb(type + 2)]],
    [SECTION.table, [[FUNCREF, 0, 1]]],
    [SECTION.global, [[I32, 1, I32_CONST, 0xff, 0xff, 0xff, 0xff, 0x07, END]]], // unlimited until attached
    [
      SECTION.export,
      [
        [...encodeName(REFUEL_EXPORT), KIND.table, ...table],
        [...encodeName(FUEL_EXPORT), KIND.global, ...fuel],
      ],
    ],
    [SECTION.code, newBodies.map((body) => [...leb(body.length + 2), 0, ...body, END])],
  ]);
  const patches: Patches = {
    loop: Uint8Array.from(burn([I32_CONST, 1])),
    copy: [CALL, ...leb(refuel + 1)],
    fill: [CALL, ...leb(refuel + 2)],
  };

  const out = new BinaryWriter(Math.ceil(binary.length * 1.25));
  out.write(binary.subarray(0, HEADER_BYTES));
  for (const { id, content } of sections) {
    out.write([id]);
    out.sized(() => {
      const added = additions.get(id);
      if (!added) return out.write(content);
      const entries = new BinaryReader(content);
      const existing = entries.number();
      out.write(leb(existing + added.length));
      if (id !== SECTION.code) out.write(content.subarray(entries.at));
      else {
        for (let index = refuel - existing; index < refuel; index++) {
          const body = entries.sized();
          out.sized(() => (exempt.includes(index) ? out.write(body) : meterFunction(body, patches, out)));
        }
      }
      out.write(added.flat());
    });
  }
  return out.finish();
}

interface Patches {
  loop: Uint8Array;
  copy: number[];
  fill: number[];
}

function meterFunction(body: Uint8Array, patches: Patches, out: BinaryWriter): void {
  const code = new BinaryReader(body);
  for (let locals = code.number(); locals > 0; locals--) {
    code.number();
    code.skipType();
  }
  let copied = 0;
  while (code.at < body.length) {
    const start = code.at;
    const opcode = readInstruction(code);
    if (opcode === LOOP) {
      out.write(body.subarray(copied, code.at));
      out.write(patches.loop);
      copied = code.at;
    } else if (opcode === MEMORY_COPY || opcode === MEMORY_FILL) {
      out.write(body.subarray(copied, start));
      out.write(opcode === MEMORY_COPY ? patches.copy : patches.fill);
      copied = code.at;
    }
  }
  out.write(body.subarray(copied));
}

/** Section ids in the order that the format requires. */
const SECTION_ORDER = [1, 2, 3, 4, 5, 13, 6, 7, 8, 9, 12, 10, 11];

function ensureSection(sections: Section[], id: number): void {
  if (sections.some((section) => section.id === id)) return;
  const next = sections.findIndex((section) => SECTION_ORDER.indexOf(section.id) > SECTION_ORDER.indexOf(id));
  sections.splice(next, 0, { id, content: Uint8Array.of(0) });
}

/** How many imports there are of each kind. */
function countImports(content: Uint8Array = Uint8Array.of(0)): number[] {
  const counts: number[] = [];
  const reader = new BinaryReader(content);
  for (let left = reader.number(); left > 0; left--) {
    reader.sized();
    reader.sized();
    const kind = reader.byte();
    counts[kind] = (counts[kind] ?? 0) + 1;
    if (kind === KIND.table || kind === KIND.global) reader.skipType();
    if (kind === KIND.table || kind === KIND.memory) reader.skipLimits();
    else reader.number(); // a type index, a global's mutability or a tag's attribute
    if (kind === KIND.tag) reader.number();
  }
  return counts;
}
