// Works out constant expressions: enum values, default arguments and the conditions of #if.
import { SPEC_LIMITS } from "../limits.js";
import type { Node, WithTree } from "./grammar.js";
import { children, field } from "./grammar.js";

/** Whole numbers are bigints. */
export type Constant = bigint | number;
export type LookUp = (name: string) => Constant | undefined;

const MAX_SHIFT = 64n;

const WHOLE_OPERATORS: Readonly<Record<string, (a: bigint, b: bigint) => bigint | boolean | undefined>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => BigInt.asIntN(128, a * b),
  "/": (a, b) => (b ? a / b : undefined),
  "%": (a, b) => (b ? a % b : undefined),
  "<<": (a, b) => (b >= 0n && b < MAX_SHIFT ? a << b : undefined),
  ">>": (a, b) => (b >= 0n ? a >> b : undefined),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&&": (a, b) => Boolean(a && b),
  "||": (a, b) => Boolean(a || b),
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

export function evaluate(node: Node | undefined, lookUp: LookUp, depth = 0): Constant | undefined {
  if (!node || depth > SPEC_LIMITS.nesting * 8) return undefined;
  const part = (name: string): Constant | undefined => evaluate(field(node, name), lookUp, depth + 1);
  const operator = field(node, "operator")?.text ?? "";
  switch (node.type) {
    case "number_literal":
      return numberValue(node.text.replaceAll("'", "").toLowerCase());
    case "char_literal":
      return /^'[ -~]'$/.test(node.text) ? BigInt(node.text.charCodeAt(1)) : undefined;
    case "true":
    case "false":
      return BigInt(node.type === "true");
    case "identifier":
    case "qualified_identifier":
      return lookUp(node.text.replace(/\s/g, ""));
    case "parenthesized_expression":
    case "initializer_list":
      if (node.namedChildCount === 0) return 0n;
      return node.namedChildCount === 1 ? evaluate(children(node)[0], lookUp, depth + 1) : undefined;
    case "conditional_expression": {
      const condition = part("condition");
      return condition === undefined ? undefined : part(condition ? "consequence" : "alternative");
    }
    case "unary_expression": {
      const value = part("argument");
      if (value === undefined || operator === "+") return value;
      return operator === "-" ? -value : operator === "!" ? BigInt(!value) : ~value;
    }
    case "binary_expression":
      return combine(operator, part("left"), part("right"));
    default:
      return undefined;
  }
}

/** For the text of a macro or of a condition. */
export function evaluateText(text: string, lookUp: LookUp, withTree: WithTree): Constant | undefined {
  return withTree(`int value = (${text});`, (root) =>
    root.hasError ? undefined : evaluate(field(field(children(root)[0], "declarator"), "value"), lookUp),
  );
}

function combine(operator: string, a: Constant | undefined, b: Constant | undefined): Constant | undefined {
  if (a === undefined || b === undefined) return undefined;
  if (typeof a === "bigint" && typeof b === "bigint") {
    const value = WHOLE_OPERATORS[operator]?.(a, b);
    return value === undefined ? undefined : BigInt(value);
  }
  const [x, y] = [Number(a), Number(b)];
  return { "+": x + y, "-": x - y, "*": x * y, "/": x / y }[operator];
}

function numberValue(text: string): Constant | undefined {
  const [, sign, digits] = /^([-+]?)(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)[ulz]*$/.exec(text) ?? [];
  if (digits) return BigInt(digits.replace(/^0(?=\d)/, "0o")) * (sign === "-" ? -1n : 1n);
  const value = Number(text.replace(/[fl]$/, ""));
  return Number.isFinite(value) ? value : undefined;
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", '"': '"', "'": "'", "\\": "\\" };

/** The value of a plain string literal with everyday escapes. */
export function stringValue(node: Node): string | undefined {
  if (node.type !== "string_literal") return undefined;
  const parts = children(node).map(({ type, text }) => (type === "escape_sequence" ? ESCAPES[text.slice(1)] : text));
  return parts.includes(undefined) ? undefined : parts.join("");
}
