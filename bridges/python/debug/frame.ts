// One frame of a stopped Python script, and its values. sandbox/debugging.py does the work.
import type { DebugFrame, DebugValue, Scope, Variable } from "../../../src/host/debug/frames.js";
import { EvaluationError } from "../../../src/host/debug/frames.js";
import type { PythonValues } from "../values.js";
import type { Session } from "./session.js";

/** A name, and then what `_show` gives. */
const WORDS = 7;

export class PythonFrame implements DebugFrame {
  readonly file: string;
  readonly line: number;
  readonly function: string | undefined;

  constructor(
    private readonly session: Session,
    private readonly values: PythonValues,
    private readonly level: number,
    place: Pick<DebugFrame, "file" | "line" | "function">,
  ) {
    ({ file: this.file, line: this.line, function: this.function } = place);
  }

  scopes(): Scope[] {
    const scopes = this.variables(this.session.ask("scopes", `${this.level}`));
    return scopes.map(({ name, value }) => ({ ...value, kind: name as Scope["kind"] }));
  }

  evaluate(code: string): DebugValue {
    this.run(code, "statements", "value");
    return this.value(this.session.ask("result"));
  }

  test(code: string): boolean {
    return this.run(code, "expression", "truth")[0] === "true";
  }

  print(code: string): string {
    return this.run(code, "expression", "text")[0] ?? "";
  }

  private run(code: string, form: "statements" | "expression", wanted: "value" | "truth" | "text"): string[] {
    const { session } = this;
    session.open(wanted !== "value");
    const [kind] = session.ask("prepare", `${this.level}`, code, form);
    return session.run(wanted, { isChange: kind !== "question", mayUndo: wanted === "value" });
  }

  private variables(words: readonly string[]): Variable[] {
    return Array.from({ length: words.length / WORDS }, (_, index) => {
      const [name = "", ...rest] = words.slice(index * WORDS, (index + 1) * WORDS);
      return { name, value: this.value(rest) };
    });
  }

  private value([number = "", type = "", text = "", items, fields, address]: readonly string[]): DebugValue {
    const { session } = this;
    const page = (part: string) => (start: number, count: number) =>
      this.variables(session.ask("page", number, part, `${start}`, `${Math.min(count, 2 ** 30)}`));
    return {
      type,
      text,
      handle: (Number(address) && this.values.handle(Number(address))) || undefined,
      itemCount: Number(items),
      fieldCount: Number(fields),
      items: page("items"),
      fields: page("fields"),
      set: (name, code) => {
        this.run(code, "expression", "value");
        session.keepChanges();
        const [refusal] = session.ask("assign", number, name);
        if (refusal) throw new EvaluationError(refusal);
        return this.value(session.ask("result"));
      },
    };
  }
}
