// Edits that cannot change what a program does, chosen at random.
// Places are found by the look of a line, which serves for tidy source with no string of several lines.
import { extname } from "node:path";

/** The games have this in the text of functions that they hold and never call. */
const NEVER_RUNS = "never runs";

const script = (type) => ({
  comment: (n) => `// note ${n}`,
  constant: (n) => [`const UNUSED_${n} = ${n};`, `export const UNUSED_${n} = { list: [${n}], name: "unused" };`],
  function: (n) => [
    `function unused${n}(a${type}) {\n  return a + "${NEVER_RUNS}";\n}`,
    `const unused${n} = (a${type}) => [a].map((b) => b + "${NEVER_RUNS}");`,
  ],
  method: (n, line, { heading }) =>
    /^(export )?(abstract )?class /.test(heading) &&
    /^ {2}\w[\w ]*\(.*\{$/.test(line) &&
    `  unused${n}() {\n    return [this, "${NEVER_RUNS}"];\n  }`,
});

const SYNTAX = {
  ".lua": {
    comment: (n) => `-- note ${n}`,
    constant: (n) => [`local UNUSED_${n} = ${n}`, `UNUSED_${n} = { list = { ${n} }, name = "unused" }`],
    function: (n) => [
      `local function unused_${n}(a)\n  return a .. "${NEVER_RUNS}"\nend`,
      `function unused_${n}(a) return function() return a, "${NEVER_RUNS}" end end`,
    ],
    method(n, line) {
      const owner = /^function (\w+)[:.]/.exec(line)?.[1];
      return owner && `function ${owner}:unused_${n}()\n  return self, "${NEVER_RUNS}"\nend`;
    },
  },
  ".py": {
    comment: (n) => `# note ${n}`,
    constant: (n) => [`UNUSED_${n} = ${n}`, `UNUSED_${n} = {"list": [${n}], "name": "unused"}`],
    function: (n) => [
      `def unused_${n}(a):\n    return a + "${NEVER_RUNS}"`,
      `async def unused_${n}(a=1):\n    return lambda: (a, "${NEVER_RUNS}")`,
    ],
    method: (n, line, { heading, previous }) =>
      heading.startsWith("class ") &&
      /^ {4}(def |async def |@)/.test(line) &&
      !/^\s*@/.test(previous) &&
      `    def unused_${n}(self):\n        return self, "${NEVER_RUNS}"`,
  },
  ".js": script(""),
  ".ts": script(": string"),
};

function beginsStatement(line, { previous }) {
  return /^(?!(end|else|elseif|elif|until|except|finally)\b)[a-z@]/i.test(line) && !previous.startsWith("@");
}

/** One file, and what has been added to it. `random` has `below(count)` and `pick(list)`. */
export class EditedFile {
  #lines;
  #syntax;
  #random;
  /** Each goes before the line `at`. */
  #additions = [];
  #edits = 0;

  constructor(path, text, random) {
    this.path = path;
    this.#lines = text.split("\n").map((line) => ({ text: line }));
    this.#syntax = SYNTAX[extname(path)];
    this.#random = random;
  }

  get text() {
    const before = (index) => this.#additions.filter(({ at }) => at === index);
    return this.#lines
      .flatMap((line, index) => [...before(index), line])
      .map(({ text }) => text)
      .join("\n");
  }

  /** Makes one edit, and says what it was. */
  edit() {
    const n = ++this.#edits;
    const syntax = this.#syntax;
    const { pick } = this.#random;
    const atTopLevel = (texts) => (line, place) => beginsStatement(line, place) && pick(texts);
    const forAnyFile = { "a blank line": () => this.#add(() => ""), "a removal": () => this.#remove() };
    const forCode = {
      "a comment": () => this.#add(() => syntax.comment(n)),
      "an unused constant": () => this.#add(atTopLevel(syntax.constant(n))),
      "an unused function": () => this.#add(atTopLevel(syntax.function(n))),
      "an unused method": () => this.#add((line, place) => syntax.method(n, line, place)),
      "a body that never runs": () => this.#changeBody(n),
    };
    for (;;) {
      const [kind, attempt] = pick(Object.entries({ ...forAnyFile, ...(syntax && forCode) }));
      if (attempt()) return kind;
    }
  }

  /** `textFor` gives what to put before a line, if anything may go there. */
  #add(textFor) {
    const place = { heading: "", previous: "" };
    const choices = this.#lines.flatMap(({ text: line }, at) => {
      const text = textFor(line, place);
      if (/^\S/.test(line)) place.heading = line;
      place.previous = line;
      return typeof text === "string" ? [{ at, text }] : [];
    });
    return choices.length > 0 && this.#additions.push(this.#random.pick(choices));
  }

  #remove() {
    return this.#additions.splice(this.#random.below(this.#additions.length), 1).length > 0;
  }

  #changeBody(n) {
    const part = this.#random.pick(
      [...this.#lines, ...this.#additions].filter(({ text }) => text.includes(NEVER_RUNS)),
    );
    if (part) part.text = part.text.replace(NEVER_RUNS, `${NEVER_RUNS} ${n}`);
    return part !== undefined;
  }
}
