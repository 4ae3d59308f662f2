// Checks enums and flags, and numbers their values.
import { Scope } from "./check-names.js";
import { checkLiteral, checkNamed } from "./check-values.js";
import type { Problems } from "./errors.js";
import { isOneBit, joinBits } from "./flags.js";
import { type EnumType, type FlagsType, INTEGER_RANGES } from "./model.js";
import type { EnumSyntax, EnumValueSyntax } from "./syntax.js";

/** Without a number, an enum's value is one more than the last, and a flag is the bit above the last flag's. */
export function checkEnum(syntax: EnumSyntax, problems: Problems): EnumType | FlagsType {
  const isFlags = syntax.kind === "flags";
  const kind = isFlags ? "u32" : "i32";
  const scope = new Scope(problems);
  const names = new Map<number, string>();
  let next = isFlags ? 1 : 0;
  const values = syntax.values.map((entry) => {
    scope.declare(entry, "enum value");
    const value = ((entry.value && checkLiteral(entry.value, { kind }, problems)) as number | undefined) ?? next;
    if (names.has(value)) {
      const message = `"${entry.name}" and "${names.get(value)}" are both ${value}.`;
      problems.add(entry.at, message, "Give each value a number of its own.");
    } else if (value > INTEGER_RANGES[kind][1]) {
      const hint = isFlags ? "There is room for 32 flags." : "Give it a number.";
      problems.add(entry.at, `"${entry.name}" would be ${value}, past the range of ${kind}.`, hint);
    }
    names.set(value, entry.name);
    if (!isFlags) next = value + 1;
    else if (isOneBit(value)) next = value * 2;
    return Object.assign(checkNamed(entry, problems), { value });
  });
  if (isFlags) checkShorthands(syntax.values, values, problems);
  return { kind: syntax.kind, ...checkNamed(syntax, problems), values };
}

/** A bit without a name of its own would be lost on its way to a script. */
function checkShorthands(entries: readonly EnumValueSyntax[], values: FlagsType["values"], problems: Problems): void {
  const named = joinBits(values.filter(({ value }) => isOneBit(value)));
  for (const [index, { name, value }] of values.entries()) {
    const nameless = value & ~named;
    if (nameless === 0) continue;
    const message = `"${name}" has the bit ${(nameless & -nameless) >>> 0}, which is no flag.`;
    problems.add(
      (entries[index] as EnumValueSyntax).at,
      message,
      "A flag is 1, 2, 4, 8 and so on, or a sum of other flags.",
    );
  }
}
