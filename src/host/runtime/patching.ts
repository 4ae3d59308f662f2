// Copies a runtime's binary, with changes.
import { BinaryReader, BinaryWriter, HEADER_BYTES, leb, readSections } from "../meter/binary.js";

/** It reads a section's content, and writes the new one. */
export type SectionEdit = (section: BinaryReader, out: BinaryWriter) => void;

/** `edits` are by the section's id. With null, a section is left out. */
export function editSections(binary: Uint8Array, edits: Readonly<Record<number, SectionEdit | null>>): Uint8Array {
  const out = new BinaryWriter(binary.length);
  out.write(binary.subarray(0, HEADER_BYTES));
  for (const { id, content } of readSections(binary)) {
    const edit = edits[id];
    if (edit === null) continue;
    out.write([id]);
    out.sized(() => (edit ? edit(new BinaryReader(content), out) : out.write(content)));
  }
  return out.finish();
}

/** For the code section. `edits` are by the function's index, which counts the `imported` ones too. */
export function editBodies(
  imported: number,
  edits: Readonly<Record<number, (body: Uint8Array) => ArrayLike<number>>>,
): SectionEdit {
  return (section, out) => {
    const count = section.number();
    out.write(leb(count));
    for (let index = imported; index < imported + count; index++) {
      const body = section.sized();
      out.sized(() => out.write(edits[index]?.(body) ?? body));
    }
  };
}
