// The `testing` interface, as a test file gets it.
import type { TestingApi } from "../engine/generated/api.js";
import type { SlotFunction } from "../host/api.js";
import { compare } from "./compare.js";
import type { Trial } from "./trial.js";

/** It is built with the host, so it must not look at the trial's harness before a call. */
export function testingApi(trial: Trial): object {
  const fromLua = trial.file.path.endsWith(".lua");
  const api = (): TestingApi => {
    const { harness } = trial;
    const { history, host } = harness;
    const inTest = <Args extends unknown[], Result>(work: (...args: Args) => Result) => {
      return (...args: Args): Result => {
        if (!trial.hasBegun) throw new Error("call this inside a test, not at the top level of its file");
        return work(...args);
      };
    };
    return {
      ...harness.controls,
      test: (name, body) => trial.declare(name, body),
      skip: inTest((reason) => trial.skip(reason)),
      step: inTest((frames) => harness.step(frames)),
      stepUntil: inTest((condition, maxFrames) => harness.stepUntil(condition, maxFrames)),
      restart: inTest((resume) => trial.restart(resume)),
      replay: inTest((path) => trial.replay(path)),
      logs: (containing) => history.logs(containing),
      events: (name) => history.events(name),
      calls: (name) => history.calls(name),
      clearHistory: () => history.clear(),
      state: (script) => host.state(script),
      fakeService(name, handler) {
        handler.onEnd(harness.fakes.add(name, handler));
        return handler;
      },
      expectError: (containing) => harness.errors.expect(containing),
      assertTrue(condition, message) {
        if (!condition) throw new Error(message ?? "expected true, got false");
      },
      assertEqual: (actual, expected, message) => compare(actual, expected, { message, fromLua }),
      assertNear: (actual, expected, tolerance, message) => compare(actual, expected, { tolerance, message, fromLua }),
      assertScreen: inTest((path) => {
        if (harness.assertScreen(path)) trial.note(`stored ${path}`);
      }),
    };
  };

  let real: object | undefined;
  const call = (name: string, args: unknown[]): unknown => {
    trial.checkCaller();
    real ??= api();
    return (Reflect.get(real, name) as SlotFunction)(...args);
  };
  return new Proxy(
    {},
    {
      get:
        (_, name: string) =>
        (...args: unknown[]) =>
          call(name, args),
    },
  );
}
