// Wren's method signatures, as `registerFn` takes them: `static Synth.play(_,_)`, `Grid.[_,_]=(_)`, `Vec.+(_)`.

export type MemberKind = "method" | "getter" | "setter" | "subscript" | "subscriptSetter";

export interface Signature {
  readonly isStatic: boolean;
  readonly kind: MemberKind;
  /** An identifier or an operator. Empty for a subscript. */
  readonly name: string;
  /** A setter's value counts. */
  readonly arity: number;
}

/** Scripts call an operator as a method, under these names. */
export const INFIX_NAMES: Readonly<Record<string, string>> = {
  "+": "plus",
  "-": "minus",
  "*": "times",
  "/": "dividedBy",
  "%": "modulo",
  "<": "lessThan",
  ">": "greaterThan",
  "<=": "atMost",
  ">=": "atLeast",
  "==": "equals",
  "!=": "differsFrom",
  "&": "bitAnd",
  "|": "bitOr",
  "^": "bitXor",
  "<<": "shiftLeft",
  ">>": "shiftRight",
  "..": "rangeThrough",
  "...": "rangeUntil",
};
export const PREFIX_NAMES: Readonly<Record<string, string>> = { "-": "negate", "!": "logicalNot", "~": "bitNot" };

const blanks = (count: number): string => Array(count).fill("_").join(",");

export function signatureText(className: string, { isStatic, kind, name, arity }: Signature): string {
  const forms = {
    method: () => `${name}(${blanks(arity)})`,
    getter: () => name,
    setter: () => `${name}=(_)`,
    subscript: () => `[${blanks(arity)}]`,
    subscriptSetter: () => `[${blanks(arity - 1)}]=(_)`,
  };
  return `${isStatic ? "static " : ""}${className}.${forms[kind]()}`;
}

const NAME = String.raw`[A-Za-z_]\w*`;
const BLANKS = "_(?:,_){0,15}";
const WHOLE = new RegExp(String.raw`^(?:static )?${NAME}\.(.+)$`);
const MEMBER = new RegExp(String.raw`^(?:${NAME}(?:\((?:${BLANKS})?\)|=\(_\))?|\[${BLANKS}\](?:=\(_\))?)$`);

export function checkSignature(text: string): void {
  const member = WHOLE.exec(text)?.[1] ?? "";
  const isInfix = member.endsWith("(_)") && Object.hasOwn(INFIX_NAMES, member.slice(0, -3));
  if (MEMBER.test(member) || isInfix || Object.hasOwn(PREFIX_NAMES, member)) return;
  throw new Error(
    `${JSON.stringify(text)} is not a signature. Write Class.name, Class.name=(_), Class.name(_,_), Class.[_] or ` +
      'Class.[_]=(_), with no spaces, after "static " if it is static.',
  );
}
