// From the name of a save to a file name that means the same on every system, and back.
import { quote } from "../../host/values/bad-value.js";

const MAX_FILE_CHARACTERS = 200;
const MAX_FOLDER_CHARACTERS = 255;
/** Windows keeps these for devices, with any ending. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/;

/** Capitals are escaped too, since many file systems do not tell them from small letters. */
export function saveFileName(name: string): string {
  if (name === "" || name === "." || name === ".." || /[\\/\0]/.test(name)) {
    throw new Error(`${quote(name)} cannot name a save. Use a plain name such as "slot-1", without a folder.`);
  }
  const file = name
    .slice(0, MAX_FILE_CHARACTERS + 1)
    .replace(/[^a-z\d_.-]|^\.|\.$/gu, escaped)
    .replace(DEVICE, (device) => escaped(device.charAt(0)) + device.slice(1));
  if (file.length > MAX_FILE_CHARACTERS) throw new RangeError(`${quote(name)} is too long to name a save`);
  return file;
}

/** Where a guest's saves are. No save has a file name like it, since that would have the "@" escaped. */
export function guestFolderName(guest: string): string {
  const name = `@${guest.replace(/[^a-z\d_-]/gu, escaped)}`;
  if (name.length <= MAX_FOLDER_CHARACTERS) return name;
  throw new RangeError(`${quote(guest)} is too long to name a folder of saves. Load the script under a shorter name.`);
}

/** `undefined` for a file that no save could have made. */
export function saveNameOf(file: string): string | undefined {
  try {
    const name = decodeURIComponent(file);
    return saveFileName(name) === file ? name : undefined;
  } catch {
    return undefined;
  }
}

function escaped(character: string): string {
  return [...new TextEncoder().encode(character)].map((byte) => `%${byte.toString(16).padStart(2, "0")}`).join("");
}
