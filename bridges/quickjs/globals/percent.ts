// Percent-encoding and the format of forms, as the URL Standard has them.

/** A run of controls, of what is not ASCII, and of these. */
const runsOf = (characters: string): RegExp => new RegExp(`[\\0-\\x1f\\x7f-\\uffff${characters}]+`, "g");

const QUERY = ' "#<>';
const PATH = `${QUERY}?^\`{}`;
const USER = `${PATH}/:;=@[\\\\\\]|`;

/** What has to be encoded in each part of a URL. */
const UNSAFE = {
  opaque: runsOf(""),
  fragment: runsOf(' "<>`'),
  query: runsOf(QUERY),
  specialQuery: runsOf(`${QUERY}'`),
  path: runsOf(PATH),
  user: runsOf(USER),
  form: runsOf(`${USER}$%&+,!'()~`),
};

const [encoder, decoder] = [new TextEncoder(), new TextDecoder("utf-8", { ignoreBOM: true })];

/** The text must be well formed. */
export function percentEncode(text: string, part: keyof typeof UNSAFE): string {
  const byCode = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return text.replace(UNSAFE[part], (run) => encodeURIComponent(run).replace(/[!'()~]/g, byCode));
}

export function percentDecode(text: string): string {
  if (!text.includes("%")) return text;
  const bytes = encoder.encode(text);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const digits = bytes[at] === 0x25 ? String.fromCharCode(bytes[at + 1] ?? 0, bytes[at + 2] ?? 0) : "";
    const isEscape = digits !== "" && /^[\da-f]{2}$/i.test(digits);
    bytes[length++] = isEscape ? Number.parseInt(digits, 16) : (bytes[at] as number);
    if (isEscape) at += 2;
  }
  return decoder.decode(bytes.subarray(0, length));
}

/** The text before a mark, and that after it if it is there. */
export function cutAt(text: string, mark: string): [before: string, after: string | null] {
  const at = text.indexOf(mark);
  return at < 0 ? [text, null] : [text.slice(0, at), text.slice(at + 1)];
}

/** Each name, and then its value. */
export function parseForm(query: string): string[] {
  const texts: string[] = [];
  for (const field of query.replaceAll("+", " ").split("&")) {
    if (field !== "") for (const part of cutAt(field, "=")) texts.push(percentDecode(part ?? ""));
  }
  return texts;
}

/** It takes what `parseForm` gives. */
export function serializeForm(texts: readonly string[]): string {
  const marked = texts.map((text, index) => (index % 2 ? "=" : "&") + percentEncode(text, "form"));
  return marked.join("").slice(1).replaceAll("%20", "+");
}
