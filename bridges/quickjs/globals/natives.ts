// The native functions of each file in sandbox/globals/. They keep nothing outside the instance, and give plain data.
import { MEGABYTE } from "../../../src/host/limits.js";
import { CLASS, OBJECT, PLACE, VIEW } from "../binary/layout.js";
import { isNumbers } from "../reload/things/numbers.js";
import type { Arguments, Bound, Parts } from "./arguments.js";
import { parseForm, serializeForm } from "./percent.js";
import { type Draw, fillRandomly } from "./random.js";
import { type Decoding, decode, encodingOf, fromBase64, toBase64 } from "./text.js";
import { originOf, parseUrl, type Url } from "./url.js";
import { type UrlPart, withPart } from "./url-setters.js";

export interface Natives {
  readonly bound: Bound;
  readonly functions: Readonly<Record<string, (args: Arguments, parts: Parts) => unknown>>;
}

const URLS: Bound = { most: 2 * MEGABYTE, message: "a URL or a query can have at most 2,097,152 characters" };
const TEXTS: Bound = {
  most: 16 * MEGABYTE,
  message: "one call can convert at most 16,777,216 characters or bytes. Convert the data in parts.",
};

/** What `structuredClone` can copy, beside views. */
const KINDS: Readonly<Record<number, string>> = {
  [CLASS.object]: "object",
  [CLASS.array]: "array",
  [CLASS.error]: "error",
  [CLASS.boxedNumber]: "number",
  [CLASS.boxedString]: "string",
  [CLASS.boxedBoolean]: "boolean",
  [CLASS.boxedBigInt]: "bigint",
  [CLASS.date]: "date",
  [CLASS.regExp]: "pattern",
  [CLASS.arrayBuffer]: "buffer",
  [CLASS.sharedArrayBuffer]: "shared",
  [CLASS.dataView]: "view",
  [CLASS.map]: "map",
  [CLASS.set]: "set",
  [CLASS.arguments]: "object",
  [CLASS.mappedArguments]: "object",
};

const encoder = new TextEncoder();

export const NATIVES: Readonly<Record<string, Natives>> = {
  url: {
    bound: URLS,
    functions: {
      parse: (args) => parseUrl(args.text(0), args.record<Url | null>(1)),
      withPart: (args) => withPart(args.record<Url>(0), args.text(1) as UrlPart, args.text(2)),
      originOf: (args) => originOf(args.record<Url>(0)),
      parseForm: (args) => parseForm(args.text(0)),
      serializeForm: (args) => serializeForm(args.texts(0)),
    },
  },
  text: {
    bound: TEXTS,
    functions: {
      encodingOf: (args) => encodingOf(args.start(0, 1000)),
      encode: (args) => encoder.encode(args.text(0)),
      // Each unit takes a byte or more, so a pair that is cut in two here would not have fitted.
      encodeInto: (args) => ({ ...encoder.encodeInto(args.start(0, args.bytes(1).length + 1), args.bytes(1)) }),
      decode(args) {
        const [how, bytes] = [args.record<Decoding>(1), args.bytes(0)];
        args.count(bytes.length - how.encoding.length - how.pending.length);
        return decode(bytes, how);
      },
    },
  },
  base64: {
    bound: TEXTS,
    functions: { toBase64: (args) => toBase64(args.text(0)), fromBase64: (args) => fromBase64(args.text(0)) },
  },
  crypto: {
    bound: TEXTS,
    functions: {
      fill(args, { heap, link }) {
        const { f64 } = heap.runtime;
        const next = (): Draw => ({ seed: link.seed, number: (f64[PLACE.draws >> 3] as number)++, time: link.time });
        const bytes = args.bytes(0);
        args.count(bytes.length);
        fillRandomly(bytes, link.journal?.drawn(next) ?? next());
      },
    },
  },
  clone: {
    bound: TEXTS,
    functions: {
      kindOf(args, { heap }) {
        const classId = heap.classOf(args.object(0));
        return KINDS[classId] ?? (isNumbers(classId) ? "numbers" : null);
      },
      typeName: (args) => args.typeName(0),
      tracksLength: (args, { heap }) => heap.word(heap.word(args.object(0) + OBJECT.data) + VIEW.tracksLength) !== 0,
    },
  },
};
