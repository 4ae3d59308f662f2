// The globals of the web do what Node's own do. Where releases of Node differ from the standards, the standards hold.
import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { seeded } from "../support/seeded.js";
import { probes } from "./fixtures/globals-probes.js";

const game = await gameOf(
  {
    "main.js": `import { services } from "engine";
      import { probes } from "./probes.js";
      services.provide("probe", ([name, cases]) => JSON.stringify(JSON.parse(cases).map((each) => probes[name](each))));
      services.provide("eval", (code) => {
        try { return JSON.stringify((0, eval)(code)); } catch (error) { return JSON.stringify(error.name); }
      });`,
  },
  { modules: { "probes.js": readFileSync(new URL("fixtures/globals-probes.js", import.meta.url), "utf8") } },
);
test.after(() => game.host.dispose());

const { below, pick } = seeded("globals");
const some = (most, make) => Array.from({ length: below(most + 1) }, make);
const textFrom = (pieces, most) => some(most, () => pick(pieces)).join("");
const flip = () => below(2) === 1;

function compare(name, cases) {
  const results = JSON.parse(game.host.call("probe", [name, JSON.stringify(cases)]));
  for (const [index, each] of cases.entries()) {
    assert.is(JSON.stringify(results[index]), JSON.stringify(probes[name](each)), JSON.stringify(each));
  }
}

const URL_PIECES =
  "/ / // \\ .. . %2e a B.c @ : :80 :443 ? # \t [::1] [1:0:0:2:0:0:0:3] 1 0x7 010 % %41 é 😀 ' ` { < = &".split(" ");
const URL_PARTS = "username password hostname pathname search hash".split(" ");
const QUERY_PIECES = ["a", "b", "=", "&", "+", " ", "%41", "%", "?", "~", "*", "\ud800"];
const NAMES = ["a", "b", "é +", "\uffff", "😀"];
const BYTES = [0, 0x41, 0x80, 0x90, 0xa0, 0xbf, 0xc0, 0xc3, 0xd8, 0xdc, 0xe0, 0xe2, 0xed, 0xf0, 0xf4, 0xff];
/** Only at the start, since some versions of Node also drop one that follows a split character. */
const MARKS = [[], [], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]];
const WHOLE = [
  [0xf0, 0x9f, 0x98, 0x80],
  [0xc3, 0xa9],
];

const CASES = {
  urls: () => [
    pick(["", "", "http://h", "https://", "WS://h/"]) + textFrom(URL_PIECES, 6),
    pick([null, "http://u:p@h:81/a/b?q#f", "https://h/"]),
    ...some(2, () => [
      pick(URL_PARTS),
      `a${textFrom(
        URL_PIECES.filter((piece) => !piece.includes(":")),
        3,
      )}`,
    ]),
    pick([
      ["port", pick(["", "80", "443", "8x", "70000"])],
      ["protocol", pick(["https", "wss:", "1"])],
      ["host", "b:80"],
    ]),
  ],
  queries: () => [
    pick([textFrom(QUERY_PIECES, 8), some(3, () => [pick(NAMES), 1]), { b: 1, [pick(NAMES)]: null }, [["a"]]]),
    flip(),
    ...some(6, () => [
      pick(["append", "set", "get", "getAll", "has", "sort", "search"]),
      ...some(2, () => pick(NAMES)),
    ]),
    ["append", "b", "b"],
    ["delete", pick(NAMES), ...some(1, () => pick(NAMES))],
  ],
  decoding() {
    const bytes = [pick(MARKS), ...some(6, () => pick([pick(BYTES), pick(WHOLE)]))].flat();
    const chunks = some(3, () => bytes.splice(0, below(4)));
    return [
      pick(["utf-8", " UTF8\n", "utf-16", "utf-16be"]),
      { fatal: !below(4), ignoreBOM: flip() },
      ...chunks,
      bytes,
    ];
  },
  encoding: () => [textFrom(["a", "€", "😀", "\ud800", "\udc00", "\0"], 6), below(12)],
  base64: () => textFrom(["QQ", "YWJj", "+/", "z9", " ", "\n", "ÿ", "Ā", "-"], 4) + pick(["", "", "=="]),
  clones: () => [below(60), ...some(8, () => [below(1000), below(9), below(9)])],
  events: () => some(14, () => [pick(["add", "add", "remove", "dispatch"]), pick(["a", "b"]), below(5), flip()]),
  signals: () => some(10, () => [pick(["any", "listen", "handle", "abort"]), below(9), below(9)]),
};
for (const [name, make] of Object.entries(CASES)) {
  test(`${name} are as in Node`, () => compare(name, Array.from({ length: 400 }, make)));
}

test("the classes have the members of Node's", () => {
  compare("shapes", [
    "URL",
    "URLSearchParams",
    "TextEncoder",
    "TextDecoder",
    "EventTarget",
    "AbortController",
    "DOMException",
  ]);
});

const listening = (code) => `{ const target = new EventTarget(), log = [];
  const on = (name, options, act) => target.addEventListener("a", (event) => { log.push(name); act?.(event); }, options);
  const fire = () => log.push(target.dispatchEvent(new Event("a", { cancelable: true })));
  ${code}; log.join(" ") }`;

const STANDARD = [
  ['new URL("../b c.json", "game:///ui/a.js").href', "game:///b%20c.json"],
  ['new URL("http://h/^|").pathname', "/%5E|"],
  ['new URL("data:a  #b").pathname', "a %20"],
  ['new URL("..", "file:///C|/").href', "file:///C:/"],
  ['new URL("/b", "file://localhost/C:/a").href', "file:///C:/b"],
  ['new URL("//h\\\\a", "file:///b").href', "file://h/a"],
  ['new URL("game:/..//a").href', "game:/.//a"],
  ['new URL("game://É:1").host', "%C3%89:1"],
  ['new URL("http://Bücher.example").host', "xn--bcher-kva.example"],
  ['new URL("http://[::FFFF:1.2.3.4]").host', "[::ffff:102:304]"],
  ['new URL("blob:https://h:443/a").origin', "https://h"],
  ['[URL.parse("a", "mailto:b"), URL.parse("#a", "mailto:b"), URL.parse("a:b", "c")]', [null, "mailto:b#a", null]],
  ['new URLSearchParams("%ff=é%2").toString()', "%EF%BF%BD=%C3%A9%252"],
  ['new TextDecoder("latin1").decode(Uint8Array.of(0x41, 0x80, 0x81, 0x9f, 0xff))', "A€\x81Ÿÿ"],
  ["new TextDecoder().decode(Uint8Array.of(0x41, 0xe0, 0x80), { stream: true })", "A\ufffd\ufffd"],
  ['new TextDecoder("shift_jis")', "RangeError"],
  ['new TextDecoder().decode("text")', "TypeError"],
  ['["QQ=", "Q", "QQ=Q"].map((text) => { try { return atob(text); } catch ({ code }) { return code; } })', [5, 5, 5]],
  ['structuredClone(new URL("a:b"))', "DataCloneError"],
  ['{ const e = structuredClone(new DOMException("a", "AbortError")); [e.code, e.message] }', [20, "a"]],
  ["{ const b = new ArrayBuffer(1); structuredClone(0, { transfer: [b, b] }) }", "DataCloneError"],
  ["{ const b = new ArrayBuffer(1); b.transfer(); structuredClone(b) }", "DataCloneError"],
  ["{ let a; for (let i = 0; i < 2e4; i++) a = { a }; 'a' in structuredClone(a) }", true],
  [
    `{ const b = new ArrayBuffer(4, { maxByteLength: 8 });
      const views = structuredClone([new Uint8Array(b), new Uint8Array(b, 0, 4), new DataView(b)]);
      views[0].buffer.resize(8);
      views.map((view) => [view.byteLength, new TextDecoder().decode(view).length]) }`,
    [
      [8, 8],
      [4, 4],
      [8, 8],
    ],
  ],
  [listening('on("late"); on("early", true); fire()'), "early late true"],
  [listening('on("late"); on("early", true, (event) => event.stopPropagation()); fire()'), "early true"],
  [listening('on("a", { passive: true }, (event) => event.preventDefault()); fire()'), "a true"],
  [listening('on("a", { once: true }, () => on("b")); fire(); fire()'), "a true b true"],
  [
    listening('const c = new AbortController(); on("a", {}, () => c.abort()); on("b", c); fire(); on("c", c); fire()'),
    "a true a true",
  ],
  [
    listening('on("a", {}, (e) => { try { target.dispatchEvent(e); } catch ({ code }) { log.push(code); } }); fire()'),
    "a 11 true",
  ],
  [
    `{ const c = new AbortController(), any = AbortSignal.any([AbortSignal.any([c.signal])]);
      let seen; c.signal.onabort = () => (seen = any.reason); c.abort(7); seen }`,
    7,
  ],
  [
    `{ const d = new TextDecoder();
      (d.decode(Uint8Array.of(0xd8), { stream: true }) + d.decode(Uint8Array.of(0xbf, 0xef, 0xbb, 0xbf))).length }`,
    2,
  ],
  [
    `{ const [a, b] = [new AbortController(), new AbortController()], any = AbortSignal.any([a.signal, b.signal]);
      b.abort(1); a.abort(2); any.reason }`,
    1,
  ],
  ["AbortSignal.abort().throwIfAborted()", "AbortError"],
  ["new AbortSignal()", "TypeError"],
  ["crypto.getRandomValues(new Float32Array(1))", "TypeMismatchError"],
  ["crypto.getRandomValues(new Uint16Array(32_769))", "QuotaExceededError"],
];
test("they follow the standards where not every Node does", () => {
  for (const [code, expected] of STANDARD) assert.equal(JSON.parse(game.host.call("eval", code)), expected, code);
});

test.run();
