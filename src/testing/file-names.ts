// Which files are tests.

export const TEST_NAMES = "*_test.lua, test_*.py, *_test.py, *.test.js or *.test.ts";
/** For a file's name, without its folder. */
export const TEST_FILE = /^(?!\.)(.*_test\.(lua|py)|test_.*\.py|.*\.test\.[jt]s)$/s;
