// The URL Standard's parser. Those of Node and of browsers differ, and a game has to play alike on each.
import { cutAt, percentEncode } from "./percent.js";
import { parseHost } from "./url-host.js";

export interface Url {
  scheme: string;
  username: string;
  password: string;
  host: string | null;
  /** Empty for the scheme's own. */
  port: string;
  /** Each segment has a slash before it. An opaque path, as in "mailto:a", has no segments. */
  path: string;
  isOpaque: boolean;
  query: string | null;
  fragment: string | null;
}

/** The special schemes. */
const PORTS = new Map(Object.entries({ ftp: "21", file: "", http: "80", https: "443", ws: "80", wss: "443" }));
export const SCHEME = /^([a-z][a-z\d+.-]*):/i;
const STARTS_WITH_DRIVE = /^[a-z][:|](\/|$)/i;

export const isSpecial = ({ scheme }: Pick<Url, "scheme">): boolean => PORTS.has(scheme);
export const withoutBreaks = (text: string): string => text.replace(/[\t\n\r]/g, "");
export const withSlashes = (url: Url, text: string): string => (isSpecial(url) ? text.replaceAll("\\", "/") : text);

/** `null` if it is no URL. The text must be well formed. */
export function parseUrl(text: string, base: Url | null): Url | null {
  const [beforeFragment, fragment] = cutAt(withoutBreaks(trim(text)), "#");
  const [beforeQuery, query] = cutAt(beforeFragment, "?");
  const [prefix = "", written] = SCHEME.exec(beforeQuery) ?? [];
  const scheme = written?.toLowerCase() ?? base?.scheme;
  if (scheme === undefined) return null;
  const url: Url = {
    scheme,
    username: "",
    password: "",
    host: null,
    port: "",
    path: "",
    isOpaque: false,
    query,
    fragment,
  };
  const rest = withSlashes(url, beforeQuery.slice(prefix.length));
  const parent = !written || (isSpecial(url) && base?.scheme === scheme) ? base : null;
  setQuery(url, query);
  setFragment(url, fragment);

  if (parent?.isOpaque && (rest !== "" || query !== null || fragment === null)) return null;
  if (parent && rest === "") return { ...parent, query: url.query ?? parent.query, fragment: url.fragment };
  if (scheme === "file") return readFile(url, rest, parent) ? url : null;
  if (rest.startsWith("//") || (isSpecial(url) && !parent)) {
    return readAuthority(url, isSpecial(url) ? rest.replace(/^\/+/, "") : rest.slice(2)) ? url : null;
  }
  if (parent)
    Object.assign(url, { username: parent.username, password: parent.password, host: parent.host, port: parent.port });
  if (rest.startsWith("/")) setPath(url, rest);
  else if (parent) followPath(url, parent.path, `../${rest}`);
  else {
    const path = percentEncode(rest, "opaque");
    // Such a space would be trimmed once what follows it is gone.
    Object.assign(url, { isOpaque: true, path: (query ?? fragment) === null ? path : path.replace(/ $/, "%20") });
  }
  return url;
}

export function originOf(url: Url): string {
  const inner = url.scheme === "blob" ? parseUrl(url.path, null) : null;
  const { scheme, host, port } = inner?.scheme === "http" || inner?.scheme === "https" ? inner : url;
  return PORTS.get(scheme) ? `${scheme}://${host}${port && `:${port}`}` : "null";
}

export function setQuery(url: Url, query: string | null): void {
  url.query = query && percentEncode(query, isSpecial(url) ? "specialQuery" : "query");
}

export function setFragment(url: Url, fragment: string | null): void {
  url.fragment = fragment && percentEncode(fragment, "fragment");
}

/** A colon between brackets belongs to an address. */
export function cutAtPort(text: string): [host: string, port: string | null] {
  const at = text.indexOf(":", text.startsWith("[") ? text.indexOf("]") : 0);
  return at < 0 ? [text, null] : [text.slice(0, at), text.slice(at + 1)];
}

/** These two change nothing if they give false. */
export function setHost(url: Url, text: string): boolean {
  const host = url.scheme === "file" && text === "" ? "" : parseHost(text, isSpecial(url));
  if (host !== null) url.host = url.scheme === "file" && host === "localhost" ? "" : host;
  return host !== null;
}

export function setPort(url: Url, digits: string): boolean {
  if (!/^\d*$/.test(digits) || Number(digits) > 0xffff) return false;
  const port = digits && String(Number(digits));
  url.port = port === PORTS.get(url.scheme) ? "" : port;
  return true;
}

export function setPath(url: Url, text: string): void {
  if (text === "" && url.host !== null && !isSpecial(url)) url.path = "";
  else followPath(url, "", text.replace(/^\//, ""));
}

function followPath(url: Url, from: string, text: string): void {
  const segments = from.split("/").slice(1);
  const isFile = url.scheme === "file";
  const steps = percentEncode(text, "path").split("/");
  for (const [index, step] of steps.entries()) {
    const [isUp, isDots] = [/^(\.|%2e){2}$/i.test(step), /^(\.|%2e){1,2}$/i.test(step)];
    if (isUp && !(isFile && segments.length === 1 && /^[a-z]:$/i.test(segments[0] as string))) segments.pop();
    if (!isDots) segments.push(isFile && segments.length === 0 && STARTS_WITH_DRIVE.test(step) ? `${step[0]}:` : step);
    else if (index === steps.length - 1) segments.push("");
  }
  url.path = `/${segments.join("/")}`;
}

function readAuthority(url: Url, text: string): boolean {
  const [authority] = cutAt(text, "/");
  const at = authority.lastIndexOf("@");
  const [username, password] = cutAt(authority.slice(0, Math.max(at, 0)), ":");
  [url.username, url.password] = [percentEncode(username, "user"), percentEncode(password ?? "", "user")];
  const [host, port] = cutAtPort(authority.slice(at + 1));
  if ((host === "" && authority !== "") || !setHost(url, host) || !setPort(url, port ?? "")) return false;
  setPath(url, text.slice(authority.length));
  return true;
}

function readFile(url: Url, text: string, parent: Url | null): boolean {
  url.host = "";
  if (text.startsWith("//")) {
    const [host] = STARTS_WITH_DRIVE.test(text.slice(2)) ? [""] : cutAt(text.slice(2), "/");
    setPath(url, text.slice(2 + host.length));
    return setHost(url, host);
  }
  url.host = parent?.host ?? "";
  const path = text.replace(/^\//, "");
  if (!parent || STARTS_WITH_DRIVE.test(path)) followPath(url, "", path);
  else if (path === text) followPath(url, parent.path, `../${path}`);
  else followPath(url, /^\/[a-z]:(?=\/|$)/i.exec(parent.path)?.[0] ?? "", path);
  return true;
}

/** Of spaces and controls. A pattern would take quadratic time. */
function trim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 0x20) start++;
  while (start < end && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(start, end);
}
