// vi.fn and vi.spyOn.
import { isThenable } from "../host.js";
import { patch } from "../patch.js";

const mocks = new WeakSet();
const [all, restorers] = [[], []];
let calls = 0;

export const isMockFunction = (value) => mocks.has(value);

const LISTS = ["calls", "contexts", "instances", "invocationCallOrder", "results", "settledResults"];

const newRecords = () => ({
  ...Object.fromEntries(LISTS.map((list) => [list, []])),
  get lastCall() {
    return this.calls.at(-1);
  },
});

/** Each makes an implementation from a value. */
const SHORTHANDS = {
  mockImplementation: (implementation) => implementation,
  mockReturnValue: (value) => () => value,
  mockResolvedValue: (value) => () => Promise.resolve(value),
  mockRejectedValue: (error) => () => Promise.reject(error),
  mockThrow: (error) => () => {
    throw error;
  },
};

function newMock({ initial, original, restore, title }) {
  let [implementation, queue, name] = [initial, [], title];

  function mock(...args) {
    const records = mock.mock;
    const [result, settled] = [0, 1].map(() => ({ type: "incomplete", value: undefined }));
    const index = records.calls.push(args) - 1;
    records.invocationCallOrder.push(++calls);
    records.results.push(result);
    records.settledResults.push(settled);
    records.contexts[index] = records.instances[index] = this;
    const settle = (type) => (value) => void Object.assign(settled, { type, value });
    const chosen = queue.shift() ?? implementation ?? original;
    let value;
    try {
      if (new.target) value = Reflect.construct(chosen ?? Object, chosen ? args : [], new.target);
      else value = chosen?.apply(this, args);
    } catch (error) {
      Object.assign(result, { type: "throw", value: error });
      settle("rejected")(error);
      throw error;
    }
    if (new.target) records.contexts[index] = records.instances[index] = value;
    Object.assign(result, { type: "return", value });
    if (value instanceof Promise) value.then(settle("fulfilled"), settle("rejected"));
    else settle("fulfilled")(value);
    return value;
  }

  const chained =
    (work) =>
    (...args) => {
      work(...args);
      return mock;
    };
  for (const [method, make] of Object.entries(SHORTHANDS)) {
    mock[method] = chained((value) => {
      implementation = make(value);
    });
    mock[`${method}Once`] = chained((value) => queue.push(make(value)));
  }
  Object.assign(mock, {
    mock: newRecords(),
    getMockName: () => name,
    getMockImplementation: () => queue[0] ?? implementation,
    mockName: chained((text) => {
      name = text;
    }),
    mockReturnThis: () =>
      mock.mockImplementation(function () {
        return this;
      }),
    mockClear: chained(() => {
      for (const list of LISTS) mock.mock[list] = [];
    }),
    mockReset: chained(() => {
      mock.mockClear();
      [implementation, queue, name] = [initial, [], title];
    }),
    mockRestore() {
      mock.mockReset();
      restore?.();
    },
    withImplementation(temporary, work) {
      const before = [implementation, queue];
      const undo = chained(() => {
        [implementation, queue] = before;
      });
      [implementation, queue] = [temporary, []];
      const result = work();
      return isThenable(result) ? result.then(undo) : undo();
    },
  });
  const model = initial ?? original;
  Object.defineProperties(mock, { length: { value: model?.length ?? 0 }, name: { value: model?.name || "Mock" } });
  mocks.add(mock);
  all.push(mock);
  return mock;
}

export function fn(initial) {
  return isMockFunction(initial) ? initial : newMock({ initial, title: "vi.fn()" });
}

export function spyOn(object, key, part = "value") {
  return patch(object, key, part, (original, restore) => {
    if (isMockFunction(original)) return original;
    restorers.push(restore);
    // A class keeps its static members.
    return Object.setPrototypeOf(newMock({ original, restore, title: String(key) }), original);
  });
}

export function clearAllMocks() {
  for (const mock of all) mock.mockClear();
}

export function resetAllMocks() {
  for (const mock of all) mock.mockReset();
}

export function restoreAllMocks() {
  while (restorers.length > 0) restorers.pop()();
}
