// The value under the mouse. It is found in the trees of variables, since an evaluation would run getters and `__index`.
import { type DebugValue, EvaluationError, type Members } from "../../host/debug/frames.js";
import type { GameFrame } from "../../host/debug/stack.js";
import { opened } from "./handles.js";
import { plainValue } from "./plain-values.js";

const NAME = String.raw`#?[\p{ID_Start}_$][\p{ID_Continue}$]*`;
const STEP = String.raw`(?:\??\.|!\.|:)(${NAME})|\[(\d+|"[^"\\]*"|'[^'\\]*'|${NAME})\]`;
const PATH = new RegExp(`^(?:\\.{3}|\\*{1,2})?(${NAME})((?:${STEP})*)$`, "u");
/** The members through which a value gets others, in Python and JavaScript. */
const PARENT = /^(\(class\)|\(base.*\)|\[\[Prototype\]\])$/;
const PYTHON_DICTS = ["dict", "defaultdict", "OrderedDict", "Counter"];
const [MAX_FIELDS, MAX_PARENTS] = [5000, 20];

/** A name with any members and indexes, such as `level.rows[y].name`. */
export function isPath(code: string): boolean {
  return PATH.test(code.trim());
}

export function valueAt(path: string, frame: GameFrame): DebugValue {
  const [, first = "", rest = ""] = PATH.exec(path.trim()) ?? [];
  let value = variable(first, frame);
  for (const [, name, index = ""] of rest.matchAll(new RegExp(STEP, "gu"))) {
    const parent = opened(value, frame);
    const key = /^[\d"']/.test(index) || name ? index : variable(index, frame).text;
    value = (name ? member(parent, name, frame) : element(parent, key, frame)) ?? unseen(path);
  }
  return value;
}

function variable(name: string, frame: GameFrame): DebugValue {
  // No scope lists a local of Python's that has no value yet, though it hides the module's. A bare name runs no code there.
  if (languageOf(frame) === "py") return frame.evaluate(name);
  for (const scope of frame.scopes()) {
    const found = field(scope, (each) => each === name);
    if (found) return found;
  }
  return unseen(name);
}

function member(value: DebugValue, name: string, frame: GameFrame): DebugValue | undefined {
  const language = languageOf(frame);
  if (language === "js" && name === "length" && /^array$|Array$/.test(value.type)) {
    return plainValue(value.itemCount, frame.script);
  }
  // Python puts the name of the class before a private name.
  const isPrivate = language === "py" && name.startsWith("__");
  const owners = [value];
  for (const owner of owners) {
    const found = field(owner, (each) => each === name || (isPrivate && /^_/.test(each) && each.endsWith(name)));
    if (found || owners.length > MAX_PARENTS) return found;
    const metatable = field(owner, (each) => each === "(metatable)");
    const index = metatable && field(metatable, (each) => each === "__index");
    // The members of a function are the variables that it uses.
    if (index && index.type !== "function") owners.push(index);
    for (const each of fieldsOf(owner)) if (PARENT.test(each.name)) owners.push(each.value);
  }
  // The engine's structs are dicts whose keys are attributes too.
  const isStruct = language === "py" && !PYTHON_DICTS.includes(value.type);
  return isStruct ? element(value, `'${name}'`, frame) : undefined;
}

/** `key` is the text of a value. */
function element(value: DebugValue, key: string, frame: GameFrame): DebugValue | undefined {
  const language = languageOf(frame);
  const at = /^\d+$/.test(key) ? Number(key) - Number(language === "lua") : -1;
  if (at >= 0 && at < value.itemCount) return value.items(at, 1)[0]?.value;
  const text = /^(["'])(.*)\1$/s.exec(key)?.[2];
  if (language === "py") return field(value, (each) => each === (text === undefined ? key : `'${text}'`));
  if (language === "js") return /Map$/.test(value.type) ? undefined : member(value, text ?? key, frame);
  const isName = text !== undefined && /^[A-Za-z_]\w*$/.test(text);
  return member(value, isName ? text : `[${text === undefined ? key : `"${text}"`}]`, frame);
}

const fieldsOf = (members: Members): ReturnType<Members["fields"]> => members.fields(0, MAX_FIELDS);

function field(members: Members, isMeant: (name: string) => boolean): DebugValue | undefined {
  return fieldsOf(members).find(({ name }) => isMeant(name))?.value;
}

function languageOf({ file }: GameFrame): string {
  return /\.(lua|py)$/i.exec(file)?.[1]?.toLowerCase() ?? "js";
}

function unseen(what: string): never {
  throw new EvaluationError(`${what} is not among the variables here. Evaluate it in the console.`);
}
