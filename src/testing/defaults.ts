// What a test gets unless it is told otherwise. It imports nothing, since `trestle --help` reads it.

export const TEST_DEFAULTS = {
  seed: 1,
  timeoutSeconds: 5,
  maxFrames: 100_000,
  // As api-spec/testing.idl has them.
  untilFrames: 3600,
  tolerance: 0.000001,
} as const;
