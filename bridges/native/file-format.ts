// Looks at a library's bytes before the system's loader does. That one has only "no such file" to say
// of a wrong architecture, and dies on a file that a linker is still writing.

const ELF_MACHINES: Readonly<Record<number, string>> = {
  3: "ia32",
  21: "ppc64",
  22: "s390x",
  40: "arm",
  62: "x64",
  183: "arm64",
  243: "riscv64",
  258: "loong64",
};
const MACH_O_MACHINES: Readonly<Record<number, string>> = { 7: "ia32", 16777223: "x64", 16777228: "arm64" };
const PE_MACHINES: Readonly<Record<number, string>> = { 332: "ia32", 34404: "x64", 43620: "arm64" };

const ELF = { wordSize: 4, machine: 18, segmentsAt: 32, sectionsAt: 40, segments: 56, sections: 60 } as const;
const ELF_SEGMENT = { offset: 8, fileSize: 32, bytes: 56 } as const;
const ELF_SECTION_BYTES = 64;
const MACH_O_MACHINE = 4;
const PE = { headerAt: 60, machine: 4 } as const;
const SMALLEST_HEADER = 64;

const SYSTEMS = { elf: "Linux or another Unix", machO: "macOS", pe: "Windows" } as const;

/** Throws unless this process could load it. */
export function checkLibrary(bytes: Uint8Array): void {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const found = file.length >= SMALLEST_HEADER ? identify(file) : undefined;
  if (!found) throw new Error("it is not a shared library. Build it with cc -shared -fPIC, or the like.");
  const system = { darwin: SYSTEMS.machO, win32: SYSTEMS.pe }[process.platform as string] ?? SYSTEMS.elf;
  if (found.system !== system) throw new Error(`it was built for ${found.system}. Build it for ${process.platform}.`);
  if (found.machine !== process.arch) {
    const machine = found.machine ?? "another";
    throw new Error(`it was built for the ${machine} architecture, and this is ${process.arch}. Build it for that.`);
  }
  if (system === SYSTEMS.elf && isCutShort(file)) throw new Error("the file is cut short. Build it again.");
}

function identify(file: Buffer): { system: string; machine: string | undefined } | undefined {
  const magic = file.toString("hex", 0, 4);
  if (magic === "7f454c46") return { system: SYSTEMS.elf, machine: ELF_MACHINES[file.readUInt16LE(ELF.machine)] };
  if (/^c[ef]faedfe$/.test(magic)) {
    return { system: SYSTEMS.machO, machine: MACH_O_MACHINES[file.readUInt32LE(MACH_O_MACHINE)] };
  }
  // A universal binary has several, and the loader names them if none fits.
  if (magic === "cafebabe") return { system: SYSTEMS.machO, machine: process.arch };
  if (!magic.startsWith("4d5a")) return undefined;
  const at = file.readUInt32LE(PE.headerAt) + PE.machine;
  return { system: SYSTEMS.pe, machine: at + 2 <= file.length ? PE_MACHINES[file.readUInt16LE(at)] : undefined };
}

function isCutShort(file: Buffer): boolean {
  const is64Bit = file[ELF.wordSize] === 2;
  if (!is64Bit) return false;
  const word = (at: number): number => Number(file.readBigUInt64LE(at));
  if (word(ELF.sectionsAt) + file.readUInt16LE(ELF.sections) * ELF_SECTION_BYTES > file.length) return true;
  return Array.from({ length: file.readUInt16LE(ELF.segments) }).some((_, index) => {
    const at = word(ELF.segmentsAt) + index * ELF_SEGMENT.bytes;
    if (at + ELF_SEGMENT.bytes > file.length) return true;
    return word(at + ELF_SEGMENT.offset) + word(at + ELF_SEGMENT.fileSize) > file.length;
  });
}
