// The errors that scripts leave during a test, set against those that the test expects.
import type { ScriptError } from "../host/errors.js";

type Raised = Pick<ScriptError, "script" | "message">;

/** @internal */
export class ScriptErrors {
  private readonly reported: ScriptError[] = [];
  private readonly expected: string[] = [];

  /** An error of `testScript` is the test's own failure, which nothing excuses. */
  constructor(private readonly testScript: string | undefined) {}

  add(error: ScriptError): void {
    if (!this.reported.includes(error)) this.reported.push(error);
  }

  expect(containing: string): void {
    this.expected.push(containing);
  }

  get unexpected(): ScriptError[] {
    return this.reported.filter((error) => !this.isExpected(error));
  }

  isExpected(error: Raised): boolean {
    return this.expected.some((text) => this.excuses(text, error));
  }

  /** A sentence for each expected error that has not come. */
  get missing(): string[] {
    return this.expected
      .filter((text) => !this.reported.some((error) => this.excuses(text, error)))
      .map((text) => `expected an error${text && ` containing ${JSON.stringify(text)}`}, but no script raised one`);
  }

  throwUnexpected(): void {
    const error = this.reported.length > 0 && this.unexpected[0];
    if (error) throw error;
  }

  private excuses(text: string, { script, message }: Raised): boolean {
    return script !== this.testScript && message.includes(text);
  }
}
