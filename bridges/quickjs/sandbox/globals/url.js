// URL and URLSearchParams. The host parses; globals/url.ts says what a URL's record holds.
// biome-ignore-all lint/complexity/noArguments: the standards tell a missing argument from undefined
(shared, host) => {
  const { own, apply, array, assign, define, expose, isObject, iterator, map, requires, string, CONTENTS } = shared;
  const textOf = (value) => string.toWellFormed(`${value}`);

  /** The last query that was parsed or written. It only saves time. */
  let last = { query: "", pairs: [] };

  function parseForm(query) {
    const pairs = [];
    for (let at = 0, texts = host.parseForm(query); at < texts.length; at += 2) {
      array.push(pairs, [texts[at], texts[at + 1]]);
    }
    return pairs;
  }

  function pairsOfList(list) {
    const pairs = [];
    for (const given of list) {
      const pair = [];
      if (isObject(given)) for (const item of given) array.push(pair, textOf(item));
      if (pair.length !== 2) throw new own.TypeError("each item for URLSearchParams must be a name and a value");
      array.push(pairs, pair);
    }
    return pairs;
  }

  function pairsOfRecord(record) {
    const values = new own.Map();
    for (let at = 0, keys = shared.ownKeys(record); at < keys.length; at++) {
      const key = keys[at];
      if (shared.getOwnPropertyDescriptor(record, key)?.enumerable) map.set(values, textOf(key), textOf(record[key]));
    }
    const pairs = [];
    map.forEach(values, (value, name) => array.push(pairs, [name, value]));
    return pairs;
  }

  /** In place, so that a reload can tell what the game has done to the list. */
  function keepOnly(pairs, isKept) {
    let count = 0;
    for (let at = 0; at < pairs.length; at++) if (isKept(pairs[at])) pairs[count++] = pairs[at];
    pairs.length = count;
  }

  const matcher = (name, value) => (pair) => pair[0] === name && (value === undefined || pair[1] === value);
  const optionalText = (value) => (value === undefined ? value : textOf(value));

  let pairsOf, paramsOf, recordOf;

  class Entries {
    #params;
    #part;
    #index = 0;

    /** With no `part`, it gives pairs. */
    constructor(params, part) {
      pairsOf(params);
      this.#params = params;
      this.#part = part;
    }

    next() {
      const pairs = pairsOf(this.#params);
      if (this.#index >= pairs.length) return { value: undefined, done: true };
      const pair = pairs[this.#index++];
      return { value: this.#part === undefined ? [pair[0], pair[1]] : pair[this.#part], done: false };
    }
  }
  shared.setPrototypeOf(Entries.prototype, shared.iteratorPrototype);
  define(Entries, "name", "URLSearchParams Iterator", false, false);
  expose(Entries);

  class URLSearchParams {
    /** Those of a URL have no list of their own, so the two cannot disagree. */
    #pairs;
    #url;

    constructor(given = "") {
      if (isObject(given)) this.#pairs = (given[iterator] ?? null) === null ? pairsOfRecord(given) : pairsOfList(given);
      else {
        const query = `${given}`;
        this.#pairs = parseForm(query !== "" && query[0] === "?" ? string.slice(query, 1) : query);
      }
    }

    #read() {
      if (!this.#url) return this.#pairs;
      const query = recordOf(this.#url).query ?? "";
      if (query !== last.query) last = { query, pairs: parseForm(query) };
      return last.pairs;
    }

    #change(work) {
      const pairs = this.#read();
      if (this.#url) last = { query: "", pairs: [] };
      work(pairs);
      if (!this.#url) return;
      last = { query: host.serializeForm(pairs), pairs };
      recordOf(this.#url).query = last.query || null;
    }

    #valuesOf(matches, most) {
      const values = [];
      for (let at = 0, pairs = this.#read(); at < pairs.length && values.length !== most; at++) {
        if (matches(pairs[at])) array.push(values, pairs[at][1]);
      }
      return values;
    }

    get size() {
      return this.#read().length;
    }

    append(name, value) {
      requires("URLSearchParams.append", 2, arguments.length);
      const pair = [textOf(name), textOf(value)];
      this.#change((pairs) => array.push(pairs, pair));
    }

    delete(name, value = undefined) {
      requires("URLSearchParams.delete", 1, arguments.length);
      const matches = matcher(textOf(name), optionalText(value));
      this.#change((pairs) => keepOnly(pairs, (pair) => !matches(pair)));
    }

    get(name) {
      requires("URLSearchParams.get", 1, arguments.length);
      const values = this.#valuesOf(matcher(textOf(name)), 1);
      return values.length > 0 ? values[0] : null;
    }

    getAll(name) {
      requires("URLSearchParams.getAll", 1, arguments.length);
      return this.#valuesOf(matcher(textOf(name)));
    }

    has(name, value = undefined) {
      requires("URLSearchParams.has", 1, arguments.length);
      return this.#valuesOf(matcher(textOf(name), optionalText(value)), 1).length > 0;
    }

    set(name, value) {
      requires("URLSearchParams.set", 2, arguments.length);
      const given = [textOf(name), textOf(value)];
      this.#change((pairs) => {
        let first;
        keepOnly(pairs, (pair) => {
          if (pair[0] === given[0]) first ??= pair;
          return pair[0] !== given[0] || pair === first;
        });
        if (first) first[1] = given[1];
        else array.push(pairs, given);
      });
    }

    sort() {
      this.#change((pairs) => array.sort(pairs, (a, b) => (a[0] < b[0] ? -1 : +(a[0] > b[0]))));
    }

    entries() {
      return new Entries(this);
    }

    keys() {
      return new Entries(this, 0);
    }

    values() {
      return new Entries(this, 1);
    }

    forEach(visit, receiver = undefined) {
      if (typeof visit !== "function") throw new own.TypeError("URLSearchParams.forEach takes a function");
      for (let at = 0; at < this.#read().length; at++) {
        const pair = this.#read()[at];
        apply(visit, receiver, [pair[1], pair[0], this]);
      }
    }

    toString() {
      return host.serializeForm(this.#read());
    }

    [CONTENTS]() {
      return { query: host.serializeForm(this.#read()) };
    }

    static {
      pairsOf = (params) => params.#read();
      paramsOf = (url) => {
        const params = new URLSearchParams();
        params.#url = url;
        return params;
      };
    }
  }
  define(URLSearchParams.prototype, iterator, URLSearchParams.prototype.entries);

  function parse(text, base) {
    const parent = base === undefined ? null : host.parse(base, null);
    return base === undefined || parent ? host.parse(text, parent) : null;
  }

  function mustParse(text, base) {
    const record = parse(text, base);
    if (record) return record;
    const error = new own.TypeError("Invalid URL");
    // Libraries test for what Node adds.
    define(error, "code", "ERR_INVALID_URL", true);
    define(error, "input", text, true);
    throw error;
  }

  const marked = (mark, text) => (text ? mark + text : "");
  const hostOf = ({ host, port }) => (host ?? "") + marked(":", port);

  function serialize(record) {
    const { scheme, username, password, host, path, query, fragment } = record;
    const user = username || password ? `${username}${marked(":", password)}@` : "";
    // A path that begins with two slashes would be read as a host.
    const start = host !== null ? `//${user}${hostOf(record)}` : string.slice(path, 0, 2) === "//" ? "/." : "";
    return `${scheme}:${start}${path}${query === null ? "" : `?${query}`}${fragment === null ? "" : `#${fragment}`}`;
  }

  class URL {
    /** It changes in place, so that a reload merges it part by part. */
    #record;
    #params = paramsOf(this);

    constructor(url, base = undefined) {
      requires("URL", 1, arguments.length);
      this.#record = mustParse(textOf(url), optionalText(base));
    }

    static canParse(url, base = undefined) {
      requires("URL.canParse", 1, arguments.length);
      return parse(textOf(url), optionalText(base)) !== null;
    }

    static parse(url, base = undefined) {
      requires("URL.parse", 1, arguments.length);
      const texts = [textOf(url), optionalText(base)];
      return parse(texts[0], texts[1]) && new URL(texts[0], texts[1]);
    }

    get href() {
      return serialize(this.#record);
    }

    set href(text) {
      assign(this.#record, mustParse(textOf(text)));
    }

    get origin() {
      return host.originOf(this.#record);
    }

    get searchParams() {
      return this.#params;
    }

    toString() {
      return serialize(this.#record);
    }

    toJSON() {
      return serialize(this.#record);
    }

    [CONTENTS]() {
      return { href: serialize(this.#record) };
    }

    static {
      recordOf = (url) => url.#record;
      const part = (name, read) =>
        shared.defineProperty(URL.prototype, name, {
          __proto__: null,
          configurable: true,
          get() {
            return read(this.#record);
          },
          set(value) {
            const text = `${value}`;
            assign(this.#record, host.withPart(this.#record, name, text));
          },
        });
      part("protocol", ({ scheme }) => `${scheme}:`);
      part("username", ({ username }) => username);
      part("password", ({ password }) => password);
      part("host", hostOf);
      part("hostname", ({ host }) => host ?? "");
      part("port", ({ port }) => port);
      part("pathname", ({ path }) => path);
      part("search", ({ query }) => marked("?", query));
      part("hash", ({ fragment }) => marked("#", fragment));
    }
  }

  return { URL: expose(URL), URLSearchParams: expose(URLSearchParams) };
};
