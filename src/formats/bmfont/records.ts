// BMFont's text, XML and JSON forms, each as the same list of records.
import { damagedFile } from "../../engine/damaged-file.js";

/** Such as a "char", with its "id", "x" and "y". */
export interface FontRecord {
  readonly tag: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export function damaged(why: string): Error {
  return damagedFile("BMFont", why);
}

function fieldsOf(line: string, decode = (value: string): string => value): FontRecord["fields"] {
  // Some exporters add the character itself, with no escape even if it is a quotation mark.
  const pairs = line
    .replace(/\b(?:letter|char)="."/gsu, "")
    .matchAll(/\b(\w+) ?= ?(?:"([^"]*)"|'([^']*)'|([^\s"'>]+?)(?=\/?>|\s|$))/g);
  return Object.fromEntries(Array.from(pairs, ([, name, ...values]) => [name, decode(values.join(""))]));
}

export function textRecords(text: string): FontRecord[] {
  const records = Array.from(text.matchAll(/^[ \t]*(\w+)[ \t](.*)/gm), ([, tag = "", line = ""]) => {
    return { tag, fields: fieldsOf(line) };
  });
  // The count alone proves nothing, since some exporters are one out, and people delete lines.
  const missing = Number(records.find(({ tag }) => tag === "chars")?.fields.count) - countOf(records, "char");
  if (missing > 1 && records.at(-1)?.tag === "char" && !/[\r\n]$/.test(text)) throw damaged("it ends too early");
  return records;
}

function countOf(records: readonly FontRecord[], wanted: string): number {
  return records.filter(({ tag }) => tag === wanted).length;
}

/** Its elements hold only attributes. An XML parser would refuse the files with `letter="<"`, which games do use. */
export function xmlRecords(text: string): FontRecord[] {
  if (!/<\/font\s*>/.test(text)) throw damaged("it ends too early");
  const elements = text.replace(/<!--.*?(?:-->|$)/gs, "").split(/<(?=[a-z]+\s)/i);
  return elements.map((element) => ({ tag: /^\w*/.exec(element)?.[0] ?? "", fields: fieldsOf(element, unescaped) }));
}

function unescaped(value: string): string {
  return value.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|([a-z]+));/gi, (whole, code?: string, name?: string) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name ?? ""] ?? whole),
  );
}

/** Either `{ chars: [...], pages: ["a.png"] }`, or the XML form as a converter writes it in JSON. */
export function jsonRecords(text: string): FontRecord[] {
  const root = parsed(text);
  const font = fieldsFrom(root.font ?? root);
  const listed = (tag: string, group = font[`${tag}s`]): unknown[] => [fieldsFrom(group)[tag] ?? group ?? []].flat();
  return [
    ...["info", "common", "distanceField"].flatMap((tag) => (font[tag] ? { tag, fields: fieldsFrom(font[tag]) } : [])),
    ...listed("page").map((page, id) => ({
      tag: "page",
      fields: typeof page === "string" ? { id, file: page } : fieldsFrom(page),
    })),
    ...["char", "kerning"].flatMap((tag) => listed(tag).map((each) => ({ tag, fields: fieldsFrom(each) }))),
  ].filter(({ fields }) => Object.keys(fields).some((name) => name !== "count"));
}

function parsed(text: string): FontRecord["fields"] {
  try {
    return fieldsFrom(JSON.parse(text));
  } catch {
    throw damaged("it is not valid JSON");
  }
}

/** Converters mark an attribute's name with one of these signs. */
function fieldsFrom(value: unknown): FontRecord["fields"] {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return {};
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name.replace(/^[-_@]+/, ""), each]));
}
