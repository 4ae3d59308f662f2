declare module "vitest*" {
  type Procedure = (...args: any[]) => any;
  type Class = abstract new (...args: any[]) => any;
  type Name = string | Function;

  export interface TestContext {
    readonly task: { readonly name: string };
    readonly expect: ExpectStatic;
    skip(reason?: string): never;
    skip(condition: boolean, reason?: string): void;
    annotate(message: string): Promise<void>;
    onTestFinished: typeof onTestFinished;
    onTestFailed: typeof onTestFailed;
  }
  export interface TestOptions {
    /** Milliseconds of game time. */
    timeout?: number;
    skip?: boolean;
    only?: boolean;
    todo?: boolean;
    fails?: boolean;
    concurrent?: boolean;
    sequential?: boolean;
  }
  interface Declare<Args extends readonly unknown[]> {
    (name: Name, body?: (...args: Args) => unknown, timeout?: number): void;
    (name: Name, options: TestOptions, body?: (...args: Args) => unknown): void;
  }
  interface Chain<Given> extends Declare<[Given]> {
    readonly skip: this;
    readonly only: this;
    readonly todo: this;
    readonly fails: this;
    readonly concurrent: this;
    readonly sequential: this;
    readonly shuffle: this;
    skipIf(condition: unknown): this;
    runIf(condition: unknown): this;
    each(table: TemplateStringsArray, ...cells: unknown[]): Declare<[any]>;
    each<Row extends readonly unknown[] | [unknown]>(rows: readonly Row[]): Declare<[...Row]>;
    each<Row>(rows: readonly Row[]): Declare<[Row]>;
    for(table: TemplateStringsArray, ...cells: unknown[]): Declare<[any, Given]>;
    for<Row>(rows: readonly Row[]): Declare<[Row, Given]>;
  }
  export const test: Chain<TestContext>;
  export const describe: Chain<typeof test>;
  export { describe as suite, test as it };

  type Hook = (body: (context: TestContext) => unknown, timeout?: number) => void;
  /** Each test has a fresh game, so these two run around every one. */
  export const beforeAll: Hook, afterAll: Hook;
  export const beforeEach: Hook, afterEach: Hook;
  export const onTestFinished: Hook, onTestFailed: Hook;

  /** Add your own, from `expect.extend`, to this. */
  export interface Matchers<T = any> {}
  type WithNothing =
    | `toBe${"Truthy" | "Falsy" | "NaN" | "Null" | "Undefined" | "Nullable" | "Defined" | "Called"}`
    | `toHave${"BeenCalled" | "BeenCalledOnce" | "Returned" | "Resolved"}`
    | "toReturn";
  type WithValue =
    | `to${"Be" | "Equal" | "StrictEqual" | "Contain" | "ContainEqual" | "ReturnWith"}`
    | `toHave${"" | "Last"}${"Returned" | "Resolved"}With`;
  type WithCount = "toHaveLength" | `to${"HaveBeenCalled" | "BeCalled" | "HaveReturned" | "Return" | "HaveResolved"}Times`;
  type WithArguments = `to${"HaveBeenCalled" | "BeCalled" | "HaveBeenLastCalled" | "HaveBeenCalledExactlyOnce"}With`;
  interface Checks<R>
    extends Record<WithNothing, () => R>,
      Record<WithValue, (expected: unknown) => R>,
      Record<WithCount, (count: number) => R>,
      Record<WithArguments, (...args: unknown[]) => R>,
      Record<`toBe${"Greater" | "Less"}Than${"" | "OrEqual"}`, (limit: number | bigint) => R>,
      Record<`toHaveNth${"Returned" | "Resolved"}With`, (call: number, expected: unknown) => R>,
      Record<`toHaveBeenCalled${"Before" | "After"}`, (other: MockInstance, mustBeCalled?: boolean) => R>,
      Record<"toThrow" | "toThrowError", (expected?: unknown) => R> {
    toBeCloseTo(expected: number, digits?: number): R;
    toBeInstanceOf(kind: Function): R;
    toBeOneOf(choices: readonly unknown[] | ReadonlySet<unknown>): R;
    toBeTypeOf(type: "bigint" | "boolean" | "function" | "number" | "object" | "string" | "symbol" | "undefined"): R;
    toHaveBeenNthCalledWith(call: number, ...args: unknown[]): R;
    toHaveProperty(path: string | readonly PropertyKey[], value?: unknown): R;
    toMatch(pattern: string | RegExp): R;
    toMatchObject(expected: object): R;
    toSatisfy(test: (value: any) => unknown, message?: string): R;
  }
  // A project's additions are made to a copy of this module, which only its own name finds.
  // @ts-ignore an older Vitest that is installed has no Matchers
  type Added<T> = import("vitest").Matchers<T>;
  interface LateAssertion<T> extends Checks<Promise<void>>, Added<T> {
    readonly not: this;
  }
  export interface Assertion<T = any> extends Checks<void>, Added<T> {
    readonly not: this;
    readonly resolves: LateAssertion<T>;
    readonly rejects: LateAssertion<T>;
  }
  export interface AsymmetricMatchersContaining extends Added<any> {
    arrayContaining(items: readonly unknown[]): any;
    objectContaining(part: object): any;
    stringContaining(part: string): any;
    stringMatching(pattern: string | RegExp): any;
    closeTo(number: number, digits?: number): any;
    toBeOneOf(choices: readonly unknown[] | ReadonlySet<unknown>): any;
    toSatisfy(test: (value: any) => unknown): any;
  }
  interface MatcherState {
    readonly isNot: boolean;
    readonly promise: string;
    equals(a: unknown, b: unknown): boolean;
    readonly utils: Record<"stringify" | "printReceived" | "printExpected" | "diff", (...values: unknown[]) => string>;
  }
  type Verdict = { pass: boolean; message(): string; actual?: unknown; expected?: unknown };
  export interface ExpectStatic extends AsymmetricMatchersContaining {
    <T>(actual: T, message?: string): Assertion<T>;
    soft<T>(actual: T, message?: string): Assertion<T>;
    readonly not: AsymmetricMatchersContaining;
    any(kind: Function): any;
    anything(): any;
    assertions(count: number): void;
    hasAssertions(): void;
    fail(message?: string): never;
    unreachable(message?: string): never;
    extend(matchers: Record<string, (this: MatcherState, ...args: any[]) => Verdict | Promise<Verdict>>): void;
    addEqualityTesters(testers: readonly ((a: any, b: any) => boolean | undefined)[]): void;
  }
  export const expect: ExpectStatic;

  export interface MockInstance<F extends Procedure = Procedure>
    extends Record<`mockImplementation${"" | "Once"}`, (implementation: F) => Mock<F>>,
      Record<`mockReturnValue${"" | "Once"}`, (value: ReturnType<F>) => Mock<F>>,
      Record<`mockResolvedValue${"" | "Once"}`, (value: Awaited<ReturnType<F>>) => Mock<F>>,
      Record<`mock${"RejectedValue" | "Throw"}${"" | "Once"}`, (error: unknown) => Mock<F>>,
      Record<"mockClear" | "mockReset" | "mockReturnThis", () => Mock<F>> {
    readonly mock: {
      calls: Parameters<F>[];
      lastCall: Parameters<F> | undefined;
      results: { type: "return" | "throw" | "incomplete"; value: any }[];
      settledResults: { type: "fulfilled" | "rejected" | "incomplete"; value: any }[];
      contexts: any[];
      instances: any[];
      invocationCallOrder: number[];
    };
    mockName(name: string): this;
    getMockName(): string;
    getMockImplementation(): F | undefined;
    mockRestore(): void;
    withImplementation<R>(implementation: F, work: () => R): R extends Promise<unknown> ? Promise<this> : this;
  }
  export interface Mock<F extends Procedure = Procedure> extends MockInstance<F> {
    (...args: Parameters<F>): ReturnType<F>;
    new (...args: Parameters<F>): ReturnType<F>;
  }
  export type Mocked<T> = T extends Procedure ? Mock<T> & T : { [K in keyof T]: T[K] extends Procedure ? Mock<T[K]> : T[K] };
  export type MockedFunction<F extends Procedure> = Mock<F> & F;
  type AsProcedure<T> = T extends Procedure ? T : T extends Class ? Procedure : never;
  type Patience = number | { timeout?: number; interval?: number };
  interface Vi
    extends Record<`${"clear" | "reset" | "restore"}AllMocks` | "unstubAllGlobals" | "useRealTimers", () => Vi>,
      Record<`${"runAll" | "runOnlyPending" | "clearAll"}Timers`, () => Vi>,
      Record<`${"runAll" | "runOnlyPending"}TimersAsync`, () => Promise<void>> {
    fn<F extends Procedure | Class = Procedure>(implementation?: F): Mock<AsProcedure<F>>;
    /** Only the test file and what it imports see the spy. For the game's calls, use `testing.calls`. */
    spyOn<T, K extends keyof T>(object: T, key: K): Mock<AsProcedure<T[K]>>;
    spyOn<T, K extends keyof T>(object: T, key: K, part: "get"): Mock<() => T[K]>;
    spyOn<T, K extends keyof T>(object: T, key: K, part: "set"): Mock<(value: T[K]) => void>;
    mocked<T>(value: T): Mocked<T>;
    isMockFunction(value: unknown): value is Mock;
    stubGlobal(name: PropertyKey, value: unknown): Vi;
    waitFor<T>(work: () => T, options?: Patience): Promise<Awaited<T>>;
    waitUntil<T>(condition: () => T, options?: Patience): Promise<NonNullable<Awaited<T>>>;
    /** Fakes the test file's own timers and clocks. The game's move with `testing.step`. */
    useFakeTimers(options?: { now?: number | Date; toFake?: readonly string[] }): Vi;
    isFakeTimers(): boolean;
    getTimerCount(): number;
    advanceTimersByTime(milliseconds: number): Vi;
    advanceTimersByTimeAsync(milliseconds: number): Promise<void>;
    advanceTimersToNextTimer(steps?: number): Vi;
    advanceTimersToNextTimerAsync(steps?: number): Promise<void>;
    setSystemTime(date: number | string | Date): Vi;
    getMockedSystemTime(): Date | null;
    getRealSystemTime(): number;
  }
  export const vi: Vi;
  export { vi as vitest };

  type OfOne = `is${"" | "Not"}${"Ok" | "True" | "False" | "Null"}` | "notOk" | "isUndefined" | "isDefined" | "exists" | "notExists";
  type OfTwo =
    | `${"e" | "notE" | "strictE" | "notStrictE" | "deepE" | "notDeepE" | "deepStrictE"}qual`
    | "instanceOf" | "notInstanceOf" | "match" | "notMatch" | "lengthOf";
  interface Assert
    extends Record<OfOne, (value: unknown, message?: string) => void>,
      Record<OfTwo, (actual: unknown, expected: unknown, message?: string) => void> {
    (value: unknown, message?: string): asserts value;
    ok(value: unknown, message?: string): asserts value;
    fail(message?: string): never;
    throws(work: () => unknown, expected?: unknown, text?: string | RegExp): void;
  }
  export const assert: Assert;

  export {};
}
