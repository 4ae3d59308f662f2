// What assigning to a part of a URL does. A value that does not fit there is ignored.
import { percentEncode } from "./percent.js";
import {
  cutAtPort,
  isSpecial,
  SCHEME,
  setFragment,
  setHost,
  setPath,
  setPort,
  setQuery,
  type Url,
  withoutBreaks,
  withSlashes,
} from "./url.js";

const takesUserOrPort = ({ host, scheme }: Url): boolean => Boolean(host) && scheme !== "file";
const hasUserOrPort = ({ username, password, port }: Url): boolean => Boolean(username || password || port);

function assignHost(url: Url, text: string, mayHavePort: boolean): void {
  const [authority = ""] = withSlashes(url, withoutBreaks(text)).split(/[/?#]/, 1);
  const [host, port] = cutAtPort(authority);
  if (url.isOpaque || (port !== null && (host === "" || !mayHavePort || url.scheme === "file"))) return;
  if ((host !== "" || !hasUserOrPort(url)) && setHost(url, host) && port) assignPort(url, port);
}

function assignPort(url: Url, text: string): void {
  const [digits] = /^\d+/.exec(withoutBreaks(text)) ?? [];
  if (takesUserOrPort(url) && (digits || text === "")) setPort(url, digits ?? "");
}

const SETTERS = {
  protocol(url, text) {
    const scheme = SCHEME.exec(`${withoutBreaks(text)}:`)?.[1]?.toLowerCase();
    if (!scheme || isSpecial({ scheme }) !== isSpecial(url)) return;
    if ((scheme === "file" && hasUserOrPort(url)) || (url.scheme === "file" && url.host === "")) return;
    url.scheme = scheme;
    setPort(url, url.port);
  },
  username(url, text) {
    if (takesUserOrPort(url)) url.username = percentEncode(text, "user");
  },
  password(url, text) {
    if (takesUserOrPort(url)) url.password = percentEncode(text, "user");
  },
  host: (url, text) => assignHost(url, text, true),
  hostname: (url, text) => assignHost(url, text, false),
  port: assignPort,
  pathname(url, text) {
    if (!url.isOpaque) setPath(url, withSlashes(url, withoutBreaks(text)));
  },
  search: (url, text) => setQuery(url, text === "" ? null : withoutBreaks(text.replace(/^\?/, ""))),
  hash: (url, text) => setFragment(url, text === "" ? null : withoutBreaks(text.replace(/^#/, ""))),
} satisfies Record<string, (url: Url, text: string) => void>;

export type UrlPart = keyof typeof SETTERS;

export function withPart(url: Url, part: UrlPart, text: string): Url {
  const changed = { ...url };
  SETTERS[part](changed, text);
  return changed;
}
