// The matchers for what a mock has been through.
import { contrast, show } from "../show.js";
import { equals, seenThrough } from "./equals.js";
import { need, verdict } from "./matchers.js";
import { isMockFunction } from "./mocks.js";

const MOST_LISTED = 10;

/** `judge` is given the mock's records and the arguments, and gives `[pass, claim, expected call]`. */
const about =
  (records, judge) =>
  (spy, ...args) => {
    need(isMockFunction(spy), "this matcher needs a function from vi.fn or vi.spyOn", spy);
    const all = spy.mock[records];
    const [pass, claim, call] = judge.call(spy, all, ...args);
    const listed = () => all.slice(0, MOST_LISTED).map((record, index) => `\n  ${index + 1}: ${show(record)}`);
    const history = () => `. It was called ${all.length === 1 ? "once" : `${all.length} times`}${listed().join("")}`;
    return verdict(pass, () => claim() + history(), {
      subject: () => spy.getMockName(),
      detail: () => (call && all.length === 1 ? contrast(call, seenThrough(all[0], call)) : ""),
    });
  };

const sameCall = (call, args) => call?.length === args.length && equals(call, args);

const calledWith = (words, pick) =>
  about("calls", (calls, ...args) => [
    pick(calls).some((call) => sameCall(call, args)),
    () => `be ${words} ${show(args)}`,
    args,
  ]);

const inOrder = (words) =>
  about("calls", function (_calls, other, mustBeCalled = true) {
    need(isMockFunction(other), "the order of calls is that of two mocks", other);
    const [first, second] = (words === "before" ? [this, other] : [other, this]).map(
      (spy) => spy.mock.invocationCallOrder[0],
    );
    return [first === undefined ? !mustBeCalled : first < second, () => `be called ${words} ${other.getMockName()}`];
  });

/** The five matchers each of "Returned" and "Resolved". */
function outcomes(word, verb, records, type) {
  const isGood = (result) => result?.type === type;
  const gave = (result, value) => isGood(result) && equals(result.value, value);
  return {
    [`toHave${word}`]: about(records, (all) => [all.some(isGood), () => verb]),
    [`toHave${word}Times`]: about(records, (all, n) => [all.filter(isGood).length === n, () => `${verb} ${n} times`]),
    [`toHave${word}With`]: about(records, (all, value) => [
      all.some((result) => gave(result, value)),
      () => `${verb} ${show(value)}`,
    ]),
    [`toHaveLast${word}With`]: about(records, (all, value) => [
      gave(all.at(-1), value),
      () => `${verb} ${show(value)} last`,
    ]),
    [`toHaveNth${word}With`]: about(records, (all, n, value) => [
      gave(all[n - 1], value),
      () => `${verb} ${show(value)} from call ${n}`,
    ]),
  };
}

export const MOCK_MATCHERS = {
  toHaveBeenCalled: about("calls", (calls) => [calls.length > 0, () => "be called"]),
  toHaveBeenCalledOnce: about("calls", (calls) => [calls.length === 1, () => "be called once"]),
  toHaveBeenCalledTimes: about("calls", (calls, n) => [calls.length === n, () => `be called ${show(n)} times`]),
  toHaveBeenCalledWith: calledWith("called with", (calls) => calls),
  toHaveBeenLastCalledWith: calledWith("last called with", (calls) => calls.slice(-1)),
  toHaveBeenCalledExactlyOnceWith: calledWith("called once, with", (calls) => (calls.length === 1 ? calls : [])),
  toHaveBeenNthCalledWith: (spy, n, ...args) => calledWith(`given, in call ${n},`, (all) => [all[n - 1]])(spy, ...args),
  toHaveBeenCalledBefore: inOrder("before"),
  toHaveBeenCalledAfter: inOrder("after"),
  ...outcomes("Returned", "return", "results", "return"),
  ...outcomes("Resolved", "resolve to", "settledResults", "fulfilled"),
};

for (const ending of ["", "Times", "With"]) {
  MOCK_MATCHERS[`toBeCalled${ending}`] = MOCK_MATCHERS[`toHaveBeenCalled${ending}`];
  MOCK_MATCHERS[`toReturn${ending}`] = MOCK_MATCHERS[`toHaveReturned${ending}`];
}
