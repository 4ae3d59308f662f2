// How node:assert fails.

export class AssertionError extends Error {
  constructor({ message, actual, expected, operator, generatedMessage = message === undefined }) {
    super(message ?? `${String(actual)} ${operator} ${String(expected)}`);
    Object.defineProperty(this, "name", { value: "AssertionError", writable: true, configurable: true });
    Object.assign(this, { generatedMessage, code: "ERR_ASSERTION", actual, expected, operator });
  }
}

/** The caller's own message takes the place of `claim`, and if it is an Error then that is thrown. */
export function raise(message, claim, facts) {
  if (message instanceof Error) throw message;
  const generatedMessage = message === undefined || message === null;
  throw new AssertionError({ ...facts, generatedMessage, message: generatedMessage ? claim() : String(message) });
}

export function badArgument(message, code = "ERR_INVALID_ARG_TYPE") {
  return Object.assign(new TypeError(message), { code });
}
