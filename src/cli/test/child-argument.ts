// It imports nothing, since the launcher reads it.

/** Makes the command the process that tests run in. */
export const TEST_CHILD = "--serve-tests";
