// Valid TypeScript, under the settings that it needs. Each case is main.ts, or several files, and calls `show`.

const DECORATORS = `const seen: string[] = [];
  const note = (label: string) => (seen.push("made " + label), (...args: any[]): any => {
    seen.push(label + " " + args.map((each) => (each?.kind ? each.kind + " " + String(each.name) : typeof each)));
  });`;
const FIELDS = `class Base { hp = 5; set name(text: string) { show("setter", text); } }
  class Orc extends Base {
    // @ts-ignore
    hp!: number; name = "orc"; declare ghost: number; static count: number;
    constructor(public x: number, readonly y = 2) { super(); }
  }
  show(new Orc(1), "count" in Orc);`;
const UNUSED = {
  "main.ts": `import { unused, type Kind } from "./loud.js"; import { type Kind as K } from "./typed.js";
    import type { Kind as Q } from "./quiet.js"; show("main");`,
  ...Object.fromEntries(
    ["loud", "typed", "quiet"].map((name) => [
      `${name}.ts`,
      `export const unused = 1; export type Kind = 1; show("${name}");`,
    ]),
  ),
};

export const GROUPS = [
  {
    settings: {},
    cases: {
      "a type between two statements": "let a = 1\ntype T = number;\n[a].forEach((n: T) => show(n))",
      "an interface before a template": "let a = String\ninterface I {}\n`x`.split('').forEach((n) => show(n, a(1)))",
      "an assertion before an object": "type T = { a: 1 }; const f = () => <T>{a: 1}; show(f());",
      "types that span lines": `const f = (a: number): {\n b: number\n} => ({ b: a });
        function g() { return <\nT\n>(x: T) => x; }
        function h() { return <\nnumber\n>7; }
        function* i() { yield <\nnumber\n>8; }
        const j = async <\nT\n>(x: T) => x;
        show(f(1), g()(2), h(), [...i()], await j(3));`,
      "assertions and precedence": `const o = { f() { return this; } } as any;
        show((1 + 2 as number) * 3, (o.f as Function)() === o, o?.x!?.y, ({ n: 1 } satisfies object).n);`,
      "what QuickJS would misread": `class A { get\n x() { return 1; } set\n x(_: number) {} }
        show(new A().x, (0xff as number).toString(2), (<number>1).toFixed(1));`,
      "calls with type arguments": `const id = <T,>(x: T) => x, tag = <T,>(s: TemplateStringsArray) => s.raw;
        const fixed = id<number>; show(fixed(1), id<Array<Array<1>>>([[1]]), tag<1>\`a\\n\nb\`, new Map<1, 2>().size);`,
      namespaces: `namespace A.B { export let n = 1; const step = 2; export function up() { return (n += step); } up(); }
        namespace A.B { export const twice = up() * 2; export enum E { X } export class C { e = E.X; } }
        namespace Types { export type T = 1; }
        import up = A.B.up; export import E = A.B.E; import T = Types.T;
        show(A, up(), A.B.n, E, new A.B.C(), 1 as T);`,
      "a namespace merges with a class, a function and an enum": `class C { static a = 1; } namespace C { export const b = C.a + 1; }
        function f() { return f.n; } namespace f { export const n = 3; }
        enum E { A } namespace E { export const names = Object.keys(E); }
        show(C.b, f(), E);`,
      enums: `enum E { A = 1, B, C = A | B << 2, D = "abc".length, "e-f" = -1, G } enum E { H = B + 10, I }
        enum S { A = "a", B = A, C = \`\${A}c\`, D = 1 } function inner() { enum E { Z = 9 } return E; }
        show(E, S, inner());`,
      "const enums": `const early = Late.B; const enum Late { A = -2, B } declare const enum Ambient { S = "s", N = 2 }
        namespace N { export const enum Deep { X = 4 } }
        function hides(Late: { A: number }) { return Late.A; }
        show(early, Late["A"] ** 2, Ambient.S, Ambient.N.toFixed(1), N.Deep.X, hides({ A: 7 }));`,
      "an enum takes values from another file": {
        "main.ts": `import { Far, Fixed, LIMIT, WORD } from "./far.js";
          enum E { A = Far.Word, B = WORD, C = Far.Number, D, E = LIMIT, F, G = F + Fixed.One, H } show(E, Fixed.One);`,
        "far.ts": `export enum Far { Word = "w", Number = 3 } export const enum Fixed { One = 1 }
          export const LIMIT = 10, WORD = "word";`,
      },
      "fields and parameter properties": FIELDS,
      accessors: `class A { accessor x = 1; static accessor y = 2; accessor #z = 3; z() { return this.#z++; } }
        const a = new A(); a.x++; show(a.x, A.y, a.z(), a.z(), Object.keys(a), Object.getOwnPropertyNames(A.prototype));`,
      "overloads, and abstract members": `function f(a: 1): 1; function f(a: 2): 2; function f(this: void, a: number) { return a; }
        abstract class A { abstract x: number; abstract m(): void; [key: string]: unknown; n?(): void; o?: 1;
          constructor(); constructor(a?: 1) {} }
        class B extends A implements A { x = 1; override m() {} }
        show(f(1), f.length, Object.keys(new B()), Object.getOwnPropertyNames(A.prototype));`,
      decorators: `${DECORATORS}
        const twice = (m: () => number) => function (this: unknown) { return m.call(this) * 2; };
        const plus = (_: undefined, c: ClassFieldDecoratorContext) => (c.addInitializer(() => seen.push("init")), (n: number) => n + 1);
        @note("a") @note("b") export class A {
          @plus x = 1; @note("c") accessor y = 2; @note("d") static #z = 3;
          @twice m() { return this.x + this.#p(); } @twice #p() { return A.#z; } @note("e") get ["g" + 1]() { return 1; }
        }
        const B = @note("f") class {};
        show(new A().m(), A.name, B.name, seen);`,
      using: `const open = (name: string) => ({ [Symbol.dispose]() { show("closed", name); } });
        function f() { using a = open("a"), none = null; for (using b of [open("b")]) show("in"); throw 1; }
        try { f(); } catch (error) { show(error); }
        async function g() { await using c = { async [Symbol.asyncDispose]() { show("async"); } }; return 2; }
        try { using d = { [Symbol.dispose]() { throw 3; } }; throw 4; } catch (e: any) { show(e.name, e.error, e.suppressed); }
        using top = open("top"); export const last = await g(); show(last);`,
      "imports that are not used as values": UNUSED,
      "types are imported and passed on without `type`": {
        "main.ts": `import * as index from "./index.js"; import { Ship, Id, fleet, Shapes } from "./index.js";
          import Side = Shapes.Side; const ship: Ship = { id: 1 as Id }; show(Object.keys(index), ship, fleet, 1 as Side);`,
        "index.ts": `export { Ship, fleet, Shapes, Both } from "./middle.js"; export { Only } from "./declared.js";
          import Plain, { Id, fleet as same } from "./ships.js"; export { Id, same }; export default Plain;`,
        "middle.ts": 'export * from "./ships.js";',
        "ships.ts": `export interface Ship { id: Id } export type Id = number; export const fleet = 2;
          export namespace Shapes { export type Side = 1; } export type Both = 1; export const Both = 1;
          export default interface Plain {}`,
        "declared.d.ts": "export interface Only {}",
      },
    },
  },
  {
    settings: { target: "es2020" },
    cases: {
      "fields are assigned": FIELDS,
      "a field sees a parameter property":
        "class A { b = this.a + 1; constructor(public a: number) {} } show(new A(1));",
    },
  },
  { settings: { useDefineForClassFields: false }, cases: { "fields are assigned": FIELDS } },
  { settings: { verbatimModuleSyntax: true }, cases: { "unused imports run": UNUSED } },
  {
    settings: { experimentalDecorators: true, emitDecoratorMetadata: true },
    cases: {
      decorators: `${DECORATORS}
        const wrap = (C: any): any => class extends C { wrapped = true; };
        @wrap @note("a") class A {
          @note("b") x = 1; @note("c") static m(@note("d") n: number) { return new A(); }
          constructor(@note("e") n?: number) {}
        }
        show(A.m(1), seen);`,
      metadata: {
        "main.ts": `import { Gun, Named, Kind, Names } from "./parts.js"; const any = (...all: any[]): any => {};
          (Reflect as any).metadata = (key: string, of: any) => void show(key, [of].flat().map((each) => each?.name));
          @any class A { constructor(a: Gun, b: Named, c: Kind, d: Names, e: string | null, f: Map<1, 1>) {} }
          delete (Reflect as any).metadata;`,
        "parts.ts":
          "export class Gun {} export interface Named {} export enum Kind { A } export type Names = string[];",
      },
    },
  },
];
