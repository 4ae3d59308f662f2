// What runs inside a test file's sandbox beside it: busted, pytest and Vitest as front ends of the one runner.
import { type Api, implementSpec } from "../host/api.js";
import type { TestKit } from "../host/bridge.js";
import type { Callback } from "../host/callback.js";
import type { Spec } from "../spec/model.js";
import { parseSpec } from "../spec/parse.js";
import { describeDifference } from "./line-diff.js";

/** By the name of the language. */
const KITS: Readonly<Record<string, () => Promise<{ default: TestKit }>>> = {
  lua: () => import("./kits/lua.files.js"),
  python: () => import("./kits/python.files.js"),
  javascript: () => import("./kits/javascript.files.js"),
};

export async function kitFor(language: string | undefined): Promise<TestKit | undefined> {
  return (await KITS[language ?? ""]?.())?.default;
}

/** It is no part of the engine's API, and may change with the kits. */
const RUNNER = `interface trestle_runner {
  /// As testing.test, with the line in the test's file. It may be called until that file has loaded.
  fn declare(name: string, line: u32?, body: once fn());
  /// Fails the test, or the file while it loads, at the line that is running. Nothing is raised, so nothing catches it.
  fn fail(message: string);
  /// A line under the test's name in the report.
  fn note(text: string);
  /// The lines that differ, with a few around them, under "- expected" and "+ actual".
  fn difference(expected: string, actual: string) -> string;
}`;

let runner: Spec | undefined;

export interface KitListener {
  /** Throws unless the test's file is calling. */
  checkCaller(): void;
  declare(name: string, body: Callback<[], void>, line: number | undefined): unknown;
  fail(message: string): void;
  note(text: string): void;
}

export function runnerApi(trial: KitListener): Api {
  runner ??= parseSpec(RUNNER);
  const checked =
    <Args extends unknown[]>(work: (...args: Args) => unknown) =>
    (...args: Args): void => {
      trial.checkCaller();
      work(...args);
    };
  return implementSpec(runner, (context) => {
    context.onSnapshot(() => () => undefined); // the trial has its state
    return {
      trestleRunner: {
        declare: checked((name: string, line: number | undefined, body: Callback<[], void>) =>
          trial.declare(name, body, line),
        ),
        fail: checked((message: string) => trial.fail(message)),
        note: checked((text: string) => trial.note(text)),
        difference: (expected: string, actual: string) => describeDifference(expected.split("\n"), actual.split("\n")),
      },
    };
  });
}
