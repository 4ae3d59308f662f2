// Tells from its content which editor a file is from, without a parser.
import { decodeText } from "../../spec/text.js";

/** It says so of the editor's other files too, such as a tileset, so that its reader can say what they are. */
export function editorOf(file: Uint8Array): "tiled" | "ldtk" | undefined {
  const text = markupOf(file);
  if (/^\s*</.test(text)) return /<(map|tileset|template)[\s>]/.test(text) ? "tiled" : undefined;
  if (/"(jsonVersion|layerInstances|__header__)"\s*:/.test(text)) return "ldtk";
  return /"(tilewidth|tileheight|tiledversion|compressionlevel)"\s*:/.test(text) ? "tiled" : undefined;
}

export function hasZstdLayers(file: Uint8Array): boolean {
  return /compression"?\s*[=:]\s*["']zstd/.test(markupOf(file));
}

/** The text of a file that begins as XML or a JSON object does, or else "". */
function markupOf(file: Uint8Array): string {
  const first = file.find((byte) => byte > 0x20 && byte < 0x7f);
  if (first === undefined || !"<{".includes(String.fromCharCode(first))) return "";
  try {
    return decodeText(file, "");
  } catch {
    return new TextDecoder().decode(file); // the reader will name the line
  }
}
