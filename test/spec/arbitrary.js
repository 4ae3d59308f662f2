// Random specs that are valid, as IDL text.
import fc from "fast-check";

const AWKWARD = "end from list int str self new delete data once fn class value property print type in".split(" ");
const PRIMITIVES = "bool i8 u8 i16 u16 i32 u32 i64 u64 f32 f64 string bytes data".split(" ");
const COLLECTIONS = ["map<T>", "map<list<T?>>?", "[T; 2]", "[[T?; 1]; 17]", "list<[map<T>; 3]>"];
const NASTY = ['"""', "*/", "\\", "]]", "<script>", "`", "|", "@param", "\u2028", "\0", "😀", "é", "a", " ", '"', "--"];

const text = fc.array(fc.constantFrom(...NASTY), { minLength: 1, maxLength: 5 }).map((parts) => parts.join(""));
const quoted = text.map((value) => `"${value.replace(/["\\]/g, "\\$&")}"`);
const doc = fc.option(
  text.map((line) => `\n/// ${line}\n`),
  { nil: "", freq: 2 },
);
const names = (min) =>
  fc.uniqueArray(fc.constantFrom(...AWKWARD, "draw_line", "setColor"), { minLength: min, maxLength: 4 });

const typeFrom = (named) =>
  fc
    .tuple(
      fc.constantFrom(...PRIMITIVES, ...named),
      fc.constantFrom("T", "T", "T?", "list<T>", "list<T?>?", "list<list<T>>", ...COLLECTIONS),
    )
    .map(([name, shape]) => shape.replace("T", name));

const withDefault = fc.oneof(
  quoted.map((value) => `string = ${value}`),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((value) => `i64 = ${value}`),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => `f64 = ${value}`),
  fc.constantFrom("bool = true", "Mode = on", "list<u8> = []", "data = 3"),
  fc.constantFrom("data = {}", "map<Thing> = {}", "Bits = []", "Bits = [both]", "Usual = {}", "[Usual; 1] = [{}]"),
  fc.constantFrom("[f32; 2] = [1, -0.5]", "list<u64?> = [18446744073709551615]", '[[string; 1]; 2] = [["a, ]"], [""]]'),
);

/** One item for each of some distinct names. */
const eachNamed = (min, write, separator) =>
  names(min)
    .chain((list) => fc.tuple(...list.map((name) => fc.tuple(doc, write(name)).map((parts) => parts.join("")))))
    .map((items) => items.join(separator));
const variables = (min, type, separator) =>
  eachNamed(min, (name) => type.map((written) => `${name}: ${written}`), separator);

const anyType = typeFrom(["Mode", "Bits", "Shape", "Thing", "Part"]);
const result = fc.option(
  anyType.map((type) => ` -> ${type}`),
  { nil: "" },
);
const callback = fc
  .tuple(fc.constantFrom("borrowed", "once", "kept"), variables(0, anyType, ", "), result, fc.boolean())
  .map(([lifetime, params, gives, isOptional]) => `(${lifetime} fn(${params})${gives})${isOptional ? "?" : ""}`);
const fn = (name) =>
  fc
    .tuple(
      fc.option(
        quoted.map((why) => `@deprecated(${why}) `),
        { nil: "", freq: 2 },
      ),
      fc.constantFrom("", "", "async "),
      variables(0, fc.oneof(anyType, withDefault, callback), ", "),
      result,
    )
    .map(([attribute, async, params, gives]) => `${attribute}${async}fn ${name}(${params})${gives};`);
const member = (name) =>
  fc.oneof(
    fn(name),
    fc.tuple(fc.constantFrom("", "readonly "), anyType).map(([readonly, type]) => `${readonly}prop ${name}: ${type};`),
  );

export const anySpec = fc
  .tuple(
    doc,
    variables(1, fc.oneof(typeFrom(["Mode", "Bits", "Thing"]), withDefault), "; "),
    eachNamed(0, member, "\n"),
    eachNamed(0, member, "\n"),
    quoted,
  )
  .map(
    ([about, fields, members, functions, constant]) => `${about}enum Mode { ${about}on, off = 7 }
      ${about}flags Bits { ${about}self, none = 0, top = 0x80000000, both = 0x80000001 }
      struct Usual { bits: Bits = [top]; modes: [Mode; 1] = [off]; extra: data = 0.5; }
      handle Piece extends Part; ${about}handle Part extends Thing { prop extra: Bits; }
      ${about}struct Shape { ${fields} }
      ${about}interface sample { const NAME: string = ${constant}; ${functions}
      handle Thing { ${members} } }`,
  );
