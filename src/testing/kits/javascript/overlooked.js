// What looks like a test and would never run. Each becomes a test that fails, and says why.
import { addFailure, root } from "./tree.js";

const TEST_FUNCTION =
  /^(?:export +(?:default +)?)?(?:(?:async +)?function +(test(?:[A-Z_\d][\w$]*)?) *|(?:const|let|var) +(test[A-Z_\d][\w$]*) *= *(?:async *)?(?:function *)?)\((?:(?:t|done)\b[^(),]*)?\)(?= *(?:[:{]|=>))/gm;
const NO_USES = /^\s*\/\/.*|\/\*\*[\s\S]*?\*\/|^export *\{[^}]*\}|^export +default +[\w$]+;?$/gm;
const DECLARATION = /(?:\btesting\s*\.\s*test|(?<![.\w$])(?:test|it|describe|suite)(?:\.\w+)*)\s*\(/;

/** `variables` are the names that the file declares. `waitsAt` is the line at which its top level waits, if it does. */
export function addOverlooked({ name, variables, waitsAt }, text) {
  const add = (title, line, message) => addFailure(root, title, new Error(message), `    at ${name}:${line}:1\n`);

  if (waitsAt) {
    const rest = text.split("\n").slice(waitsAt - 1);
    // Under engine.testing alone, a top level may go on in the background.
    if (DECLARATION.test(rest.join("\n")) || root.children.some((item) => !item.isDeclared)) {
      const advice = "Wait inside a test or a hook instead.";
      add("the top level", waitsAt, `the file waits for the game here, and no frame runs while it loads. ${advice}`);
    }
  }

  // A file with no test at all may be one that others import.
  if (root.children.length === 0) return;
  let words;
  for (const match of text.matchAll(TEST_FUNCTION)) {
    const fn = match[1] ?? match[2];
    words ??= text.replace(NO_USES, "").match(/[\w$]+/g);
    if (!variables.includes(fn) || words.indexOf(fn) !== words.lastIndexOf(fn)) continue;
    const line = text.slice(0, match.index).split("\n").length;
    add(fn, line, `${fn} looks like a test, but nothing runs it. Declare it with test("…", ${fn}), or rename it.`);
  }
}
