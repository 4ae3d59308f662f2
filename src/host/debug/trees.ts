// What the bridges do alike to show a value: its one line of text, and its members in pages.
import { type DebugValue, EvaluationError, type Members, type Variable } from "./frames.js";

/** A string is cut after this many characters, and after the second number inside another value's text. */
export const [TEXT_CHARACTERS, INNER_CHARACTERS] = [10_000, 40];
const PREVIEW_CHARACTERS = 100;

export interface Member {
  readonly name: string;
  value(): DebugValue;
  /** Takes an expression. Without it, the member cannot be changed. */
  set?: ((code: string) => DebugValue) | undefined;
}

/** Nothing is read before it is asked for. */
export interface Contents {
  readonly itemCount: number;
  readonly fieldCount: number;
  /** `index` counts from 0. */
  item(index: number): Member | undefined;
  fields(): readonly Member[];
}

export const NO_MEMBERS: Members = withFields([]);

/** `firstIndex` is the name of the first item. */
export function membersOf(contents: Contents, firstIndex = 0): Members {
  const variable = (member: Member): Variable => ({ name: member.name, value: member.value() });
  const fields = (): Member[] => withDistinctNames(contents.fields());
  return {
    itemCount: contents.itemCount,
    fieldCount: contents.fieldCount,
    items(start, count) {
      const length = Math.max(Math.min(count, contents.itemCount - start), 0);
      return Array.from({ length }, (_, index) => contents.item(start + index))
        .filter((item) => item !== undefined)
        .map(variable);
    },
    fields: (start, count) =>
      fields()
        .slice(start, start + count)
        .map(variable),
    set(name, code) {
      const index = /^\d+$/.test(name) ? Number(name) - firstIndex : -1;
      const isItem = index >= 0 && index < contents.itemCount;
      const member = isItem ? contents.item(index) : fields().find((field) => field.name === name);
      if (!member) throw new EvaluationError(`There is no "${name}" here.`);
      if (!member.set) throw new EvaluationError(`"${name}" cannot be changed.`);
      return member.set(code);
    },
  };
}

export function withFields(fields: readonly Member[]): Members {
  return membersOf({ itemCount: 0, fieldCount: fields.length, item: () => undefined, fields: () => fields });
}

/** Two keys can look the same, as two empty tables do. */
function withDistinctNames(members: readonly Member[]): Member[] {
  const counts = new Map<string, number>();
  return members.map((member) => {
    const count = (counts.get(member.name) ?? 0) + 1;
    counts.set(member.name, count);
    return count === 1 ? member : { ...member, name: `${member.name} (${count})` };
  });
}

/** Joins as many parts as fit a short line. It takes no more of them than that. */
export function preview(parts: Iterable<string>): string {
  let text = "";
  for (const part of parts) {
    if (text.length > PREVIEW_CHARACTERS) return `${text}, …`;
    text += text ? `, ${part}` : part;
  }
  return text;
}

/** The names that a piece of code may use. It also gives words in strings and comments. */
export function namesIn(code: string): Set<string> {
  return new Set(code.match(/[\p{ID_Start}_]\p{ID_Continue}*/gu));
}
