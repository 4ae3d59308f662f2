// What lies in games' folders and is no part of a game.
import { nameOf } from "../../host/paths.js";
import { testKind } from "../../testing/file-names.js";

const EDITOR_FORMATS = `psd psb xcf kra ora clip pdn ai sketch afdesign afphoto procreate ase aseprite pyxel piskel pxo
  blend blend1 flp als aup aup3 rpp mmp mmpz cpr bwproject xrns tiled-project tiled-session`.split(/\s+/);

/** Each is tried on a path, which for a folder ends with "/". In the order in which a build tells of them. */
const RULES = {
  "editors' own formats": new RegExp(`\\.(${EDITOR_FORMATS.join("|")})$|\\.(logicx|band)/$`, "i"),
  "tools' files":
    /^types\/$|\.(d\.ts|pyi)$|(^|\/)(tsconfig|jsconfig|pyrightconfig|package|package-lock)\.json$|\.code-workspace$/,
  "backups and system files": /(~|\.bak|\.orig|-bak)$|(^|\/)((eh)?thumbs\.db|desktop\.ini|icon\r|__macosx\/)$/i,
  tests: /^tests?\/$|\.(actual|diff)\.png$|(^|\/)conftest\.py$/,
};

export type Kind = keyof typeof RULES;
export const KINDS = Object.keys(RULES) as Kind[];

/** Why a file or folder is left out, if it is. `read` gives a file's text. */
export function unpublishedKind(path: string, read: () => string): Kind | undefined {
  const kind = KINDS.find((each) => RULES[each].test(path));
  return kind ?? (!path.endsWith("/") && testKind(path, read) === "test" ? "tests" : undefined);
}

/** These may hold secrets, or be huge. A build passes over them without a word. */
export function isPrivate(path: string): boolean {
  return /^(\.|node_modules$|__pycache__$)/.test(nameOf(path));
}
