declare module "node:test*" {
  import assert = require("trestle:assert");

  type Procedure = (...args: any[]) => any;
  type Body = (t: test.TestContext, done: (error?: unknown) => void) => unknown;
  type Hook = (body: Body, options?: { timeout?: number }) => void;
  interface Declare<B> {
    (name?: string, options?: test.TestOptions, body?: B): Promise<void>;
    (nameOrOptions: string | test.TestOptions, body: B): Promise<void>;
    (body: B): Promise<void>;
  }
  type SuiteBody = (suite: { readonly name: string }) => unknown;
  type MockOptions = { times?: number };
  interface MockTracker {
    fn<F extends Procedure = Procedure>(original?: F, options?: MockOptions): test.Mock<F>;
    fn<F extends Procedure>(original: F, implementation: F, options?: MockOptions): test.Mock<F>;
    /** Only the test file and what it imports see the mock. For the game's calls, use `testing.calls`. */
    method<T, K extends keyof T>(object: T, key: K, implementation?: T[K], options?: MockOptions): test.Mock<Extract<T[K], Procedure>>;
    getter<T, K extends keyof T>(object: T, key: K, implementation?: () => T[K], options?: MockOptions): test.Mock<() => T[K]>;
    setter<T, K extends keyof T>(object: T, key: K, implementation?: (value: T[K]) => void, options?: MockOptions): test.Mock<(value: T[K]) => void>;
    restoreAll(): void;
    reset(): void;
  }

  function test(name?: string, options?: test.TestOptions, body?: Body): Promise<void>;
  function test(nameOrOptions: string | test.TestOptions, body: Body): Promise<void>;
  function test(body: Body): Promise<void>;
  namespace test {
    export interface TestOptions {
      skip?: boolean | string;
      todo?: boolean | string;
      only?: boolean;
      expectFailure?: boolean;
      concurrency?: boolean | number;
      plan?: number;
      /** Milliseconds of game time. */
      timeout?: number;
    }
    export interface TestContext extends Record<"before" | "after" | "beforeEach" | "afterEach", Hook> {
      readonly name: string;
      readonly fullName: string;
      readonly assert: Record<Exclude<keyof typeof assert, "AssertionError" | "strict">, (...args: unknown[]) => any>;
      readonly mock: MockTracker;
      /** A subtest shares the game of its parent. */
      readonly test: Declare<Body>;
      plan(count: number): void;
      skip(reason?: string): void;
      todo(reason?: string): void;
      diagnostic(message: string): void;
    }
    export type Mock<F extends Procedure> = F & {
      readonly mock: {
        readonly calls: { arguments: Parameters<F>; result: ReturnType<F> | undefined; error: unknown; target: unknown; this: unknown }[];
        callCount(): number;
        resetCalls(): void;
        mockImplementation(implementation: F): void;
        mockImplementationOnce(implementation: F, call?: number): void;
        restore(): void;
      };
    };
    export const skip: Declare<Body>, todo: Declare<Body>, only: Declare<Body>;
    export const describe: Declare<SuiteBody> & Record<"skip" | "todo" | "only", Declare<SuiteBody>>;
    /** Each test has a fresh game, so these two run around every one. */
    export const before: Hook, after: Hook;
    export const beforeEach: Hook, afterEach: Hook;
    export const mock: MockTracker;
    export { describe as suite, test, test as it };
  }
  export = test;
}

declare module "trestle:assert*" {
  type Message = string | Error;
  type Comparison = (actual: unknown, expected: unknown, message?: Message) => void;
  type Expected = RegExp | (new (...args: any[]) => object) | ((error: any) => boolean) | object | string;

  function assert(value: unknown, message?: Message): asserts value;
  namespace assert {
    export class AssertionError extends Error {
      constructor(options: { message?: string; actual?: unknown; expected?: unknown; operator?: string });
      actual: unknown;
      expected: unknown;
      operator: string;
      generatedMessage: boolean;
      code: "ERR_ASSERTION";
    }
    export function ok(value: unknown, message?: Message): asserts value;
    export function fail(message?: Message): never;
    export function ifError(value: unknown): asserts value is null | undefined;
    export const equal: Comparison, notEqual: Comparison, strictEqual: Comparison, notStrictEqual: Comparison;
    export const deepEqual: Comparison, notDeepEqual: Comparison, partialDeepStrictEqual: Comparison;
    export const deepStrictEqual: Comparison, notDeepStrictEqual: Comparison;
    export function match(text: string, pattern: RegExp, message?: Message): void;
    export function doesNotMatch(text: string, pattern: RegExp, message?: Message): void;
    export function throws(work: () => unknown, expected?: Expected, message?: Message): void;
    export function doesNotThrow(work: () => unknown, expected?: Expected, message?: Message): void;
    export function rejects(work: Promise<unknown> | (() => Promise<unknown>), expected?: Expected, message?: Message): Promise<void>;
    export function doesNotReject(work: Promise<unknown> | (() => Promise<unknown>), expected?: Expected, message?: Message): Promise<void>;
    export { assert as strict };
  }
  export = assert;
}

declare module "node:assert*" {
  import assert = require("trestle:assert");
  export = assert;
}

declare module "assert*" {
  import assert = require("trestle:assert");
  export = assert;
}
