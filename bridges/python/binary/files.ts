// The only files that Python can see, all read-only: its standard library, and the game under /game.
import type { ScriptLink } from "../../../src/host/bridge.js";
import { HOST_LIMITS } from "../../../src/host/limits.js";
import { FileTooLarge } from "../../../src/host/memory-folder.js";
import { gamePath } from "../../../src/host/paths.js";
import { fingerprint } from "../../../src/host/runtime/fingerprint.js";
import type { Heap } from "../heap.js";

export const ERRNO = {
  access: 2,
  badFile: 8,
  tooLarge: 22,
  invalid: 28,
  isFolder: 31,
  tooMany: 33,
  missing: 44,
  noSystemCall: 52,
  notFolder: 54,
  range: 68,
  readOnly: 69,
} as const;

const LIBRARY_PATH = "/lib/python314.zip";
const GAME_PATH = "/game";
const [STDOUT, STDERR, FIRST_FILE] = [1, 2, 3];
const MAX_OPEN_FILES = 64;
const MODE = { file: 0o100444, folder: 0o040555, device: 0o020666 } as const;
const STAT = { bytes: 96, mode: 1, links: 2, size: 6, blockSize: 8, inodeBytes: 88 } as const;
const WRITING_FLAGS = 0o1103; // O_WRONLY, O_RDWR, O_CREAT and O_TRUNC
const WRITE_ACCESS = 2; // W_OK
const FLAG_COMMANDS = [1, 2, 3]; // F_GETFD, F_SETFD and F_GETFL

export type FileSource = Pick<ScriptLink, "readBytes" | "fileKind" | "log">;
/** By descriptor. An entry is replaced and never changed, so a copy of the map saves it. */
export type OpenFiles = Map<number, { readonly bytes: Uint8Array; readonly inode: number; readonly at: number }>;

/** A file that is too large to read has no bytes. */
interface Found {
  readonly mode: number;
  readonly size: number;
  readonly inode: number;
  readonly bytes?: Uint8Array;
}

/** System calls give a negative error number, and WASI's `fd_` functions a positive one. */
export function fileImports(heap: Heap, library: Uint8Array, outside: { script: FileSource; openFiles: OpenFiles }) {
  const open = outside.openFiles;

  /** Gives an error number for a path that is missing, or that the game may not use. */
  function find(address: number): Found | number {
    const path = heap.cString(address);
    if (path === LIBRARY_PATH) return { mode: MODE.file, size: library.length, inode: 1, bytes: library };
    const isAbsolute = path.startsWith("/");
    if (isAbsolute && !`${path}/`.startsWith(`${GAME_PATH}/`)) return -ERRNO.access;
    try {
      const inside = gamePath(isAbsolute ? path.slice(GAME_PATH.length).replace(/^\/+/, "") : path);
      const found = path !== "" && findInGame(inside);
      if (!found) return -ERRNO.missing;
      return found.mode === MODE.file && /\/\.?$/.test(path) ? -ERRNO.notFolder : found;
    } catch {
      return -ERRNO.access;
    }
  }

  function findInGame(path: string): Found | undefined {
    const inode = fingerprint(path); // or `os.path.samefile` would take any two for the same
    if (outside.script.fileKind(path) === "folder") return { mode: MODE.folder, size: 0, inode };
    try {
      const bytes = outside.script.readBytes(path);
      return bytes && { mode: MODE.file, size: bytes.length, inode, bytes };
    } catch (error) {
      if (!(error instanceof FileTooLarge)) throw error;
      return { mode: MODE.file, size: error.size, inode };
    }
  }

  function writeStat(out: number, { mode, size, inode }: Found): number {
    heap.u8.fill(0, out, out + STAT.bytes);
    heap.setWord(out, STAT.mode, mode);
    heap.setWord(out, STAT.links, 1);
    heap.setLong(out + 4 * STAT.size, size);
    heap.setWord(out, STAT.blockSize, 4096);
    heap.setLong(out + STAT.inodeBytes, inode);
    return 0;
  }

  function stat(path: number, out: number): number {
    const found = find(path);
    return typeof found === "number" ? found : writeStat(out, found);
  }

  /** Only the first buffer that has room is used: C's callers expect a short read or write. */
  function firstBuffer(vectors: number, count: number): Uint8Array {
    const skip = count > 1 && heap.word(vectors, 1) === 0 ? 2 : 0;
    const start = heap.word(vectors, skip);
    return heap.u8.subarray(start, start + heap.word(vectors, skip + 1));
  }

  const isOpen = (fd: number): boolean => open.has(fd) || (fd >= 0 && fd < FIRST_FILE);

  return {
    __syscall_openat(_folder: number, path: number, flags: number): number {
      if (flags & WRITING_FLAGS) return -ERRNO.readOnly;
      let held = 0;
      for (const { bytes } of open.values()) held += bytes.length;
      if (open.size >= MAX_OPEN_FILES || held > HOST_LIMITS.valueBytes) return -ERRNO.tooMany;
      const found = find(path);
      if (typeof found === "number") return found;
      const { mode, inode, bytes } = found;
      if (!bytes) return mode === MODE.folder ? -ERRNO.isFolder : -ERRNO.tooLarge;
      let fd = FIRST_FILE;
      while (open.has(fd)) fd++;
      open.set(fd, { bytes, inode, at: 0 });
      return fd;
    },
    __syscall_stat64: stat,
    __syscall_lstat64: stat,
    __syscall_fstat64(fd: number, out: number): number {
      if (!isOpen(fd)) return -ERRNO.badFile;
      const { bytes, inode = 0 } = open.get(fd) ?? {};
      return writeStat(out, { mode: bytes ? MODE.file : MODE.device, size: bytes?.length ?? 0, inode });
    },
    __syscall_faccessat(_folder: number, path: number, wanted: number): number {
      const found = find(path);
      if (typeof found === "number") return found;
      return wanted & WRITE_ACCESS ? -ERRNO.readOnly : 0;
    },
    __syscall_fcntl64(fd: number, command: number): number {
      if (!FLAG_COMMANDS.includes(command)) return -ERRNO.noSystemCall;
      return isOpen(fd) ? 0 : -ERRNO.badFile;
    },
    __syscall_getcwd(out: number, room: number): number {
      return room > GAME_PATH.length ? heap.setText(out, room, `${GAME_PATH}\0`) : -ERRNO.range;
    },
    fd_close: (fd: number): number => (open.delete(fd) || isOpen(fd) ? 0 : ERRNO.badFile),
    fd_read(fd: number, vectors: number, count: number, out: number): number {
      const file = open.get(fd);
      if (!file) return ERRNO.badFile;
      const buffer = firstBuffer(vectors, count);
      const part = file.bytes.subarray(file.at, file.at + buffer.length);
      buffer.set(part);
      open.set(fd, { ...file, at: file.at + part.length });
      heap.setWord(out, 0, part.length);
      return 0;
    },
    fd_seek(fd: number, offset: bigint, whence: number, out: number): number {
      const file = open.get(fd);
      if (!file) return ERRNO.badFile;
      const at = Number(offset) + ([0, file.at, file.bytes.length][whence] ?? Number.NaN);
      if (!(at >= 0 && at < 2 ** 31)) return ERRNO.invalid;
      open.set(fd, { ...file, at });
      heap.setLong(out, at);
      return 0;
    },
    fd_write(fd: number, vectors: number, count: number, out: number): number {
      if (fd !== STDOUT && fd !== STDERR) return ERRNO.badFile;
      const { byteOffset, length } = firstBuffer(vectors, count);
      const text = heap.text(byteOffset, length).trimEnd();
      if (text) outside.script.log(fd === STDOUT ? "info" : "error", text);
      heap.setWord(out, 0, length);
      return 0;
    },
  };
}
