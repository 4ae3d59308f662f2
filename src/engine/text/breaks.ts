// Where a line may end. These are the rules of Unicode's line breaking algorithm that a game's text meets.

export const SOFT_HYPHEN = "\u00ad";
/** A line may end after these, and drops them there. No-break spaces are not among them. */
const SPACE = /[ \t\u2000-\u2006\u2008-\u200b\u3000]/;
const DASH = /[-‐‒–—]/;
/** Japanese and Chinese, which have no spaces between words. Korean has them. */
const IDEOGRAPHIC = /[\u2e80-\u312f\u3190-\u9fff\uf900-\ufaff\ufe30-\ufe4f\uff01-\uff9f\ud840-\ud8bf]/;
const NEVER_FIRST =
  /[\p{Pe}!%,.:;?»’”…‥、。，．：；？！％・ー～〜々ゝゞヽヾぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ｡､･ｧ-ｰﾞﾟ]/u;
const NEVER_LAST = /[\p{Ps}«‘“$£¥￥＄]/u;
/** French sets a space inside its quotation marks, and before some signs. */
const [SPACED_OPENING, SPACED_CLOSING] = [/^\s?« $/, /^[!?:;»](?![\p{L}\p{N}])/u];
const GLUE = /[\u00a0\u2007\u2011\u202f\u2060\ufeff]/;
/** The second half of a surrogate pair, or what belongs to the character before it. */
const CONTINUATION = /^(?:[\udc00-\udfff]|\p{M}|\u200d|\p{Emoji_Modifier})/u;

export function isSpace(text: string, at: number): boolean {
  return SPACE.test(text[at] ?? "");
}

/** Whether `at` lies between two characters, as a reader counts them. */
export function isBoundary(text: string, at: number): boolean {
  return at >= text.length || !(CONTINUATION.test(text.slice(at, at + 2)) || text[at - 1] === "\u200d");
}

/** Whether a line may begin at `at`. */
export function mayBreak(text: string, at: number): boolean {
  const [before = "", after = ""] = [text[at - 1], text[at]];
  if (SPACE.test(after) || !isBoundary(text, at)) return false;
  if (SPACE.test(before)) {
    const [opens, closes] = [text.slice(Math.max(at - 3, 0), at), text.slice(at, at + 2)];
    return !SPACED_OPENING.test(opens) && !SPACED_CLOSING.test(closes);
  }
  if (GLUE.test(before) || GLUE.test(after) || NEVER_FIRST.test(after) || NEVER_LAST.test(before)) return false;
  if (before === SOFT_HYPHEN) return true;
  // Not in "-5", "--help" or "3-1".
  if (DASH.test(before)) return /[\p{L}\p{M}\p{N}]/u.test(text[at - 2] ?? "") && /\p{L}/u.test(after);
  return IDEOGRAPHIC.test(after) || IDEOGRAPHIC.test(/[\udc00-\udfff]/.test(before) ? (text[at - 2] ?? "") : before);
}
