// The module "vitest".
import { closed, unsupported } from "../host.js";

export { assert } from "./assert.js";
export { onTestFailed, onTestFinished } from "./context.js";
export * from "./declare.js";
export { expect } from "./expect.js";
export { vi, vi as vitest } from "./vi.js";

/** An import that is missing would fail the whole file. These fail only the tests that use them. */
const absent = (name, advice) => closed(() => unsupported(name, advice), name);

export const expectTypeOf = absent("expectTypeOf", "Types are stripped here, and never checked.");
export const assertType = absent("assertType", "Types are stripped here, and never checked.");
export const aroundAll = absent("aroundAll", "Use beforeAll and afterAll.");
export const aroundEach = absent("aroundEach", "Use beforeEach and afterEach.");
export const bench = absent("bench");
export const chai = absent("chai");
export const inject = absent("inject");
export const should = absent("should");
