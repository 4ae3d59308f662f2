// TypeScript to JavaScript, by TypeScript's own compiler. The build makes one script of this folder and of that.
import * as ts from "typescript-6";
import {
  ask,
  digestOf,
  type Fault,
  type Files,
  type Input,
  type Output,
  SUPPORT_PREFIX,
  type Translate,
} from "../translation.js";
import { completeEnums } from "./enums.js";
import { beginWork, endWork, reached, TOO_INTRICATE, TooMuchWork } from "./guard.js";
import { onSourceLines } from "./lines.js";
import { programFor, resolveQuietly } from "./program.js";
import { ROOT, type Settings, settingsFor } from "./settings.js";
import { SourceFault } from "./source-fault.js";
import { fixClasses, keepImports, refuseRequire } from "./statements.js";
import { survey } from "./survey.js";

/** `a?.#b` is JavaScript, and tsc passes it on, though it complains. */
const PRIVATE_IN_CHAIN = 18030;

export const translate: Translate = (files, file, source, checkTime) => {
  const inputs = new Map<string, Input>();
  const noting = (question: keyof Files) => (path: string) => {
    const answer = ask(files, question, path);
    inputs.set(`${question} ${path}`, [question, path, digestOf(answer)]);
    return answer;
  };
  const noted = { fileKind: noting("fileKind"), readSource: noting("readSource") } as Files;
  const faultAt = (position: number, message: string): Fault => ({
    message,
    line: source.slice(0, position).split("\n").length,
  });
  let settings: Settings | undefined;
  let result: Output | Fault;
  try {
    beginWork(checkTime);
    settings = settingsFor(noted, file);
    result = compile(noted, file, source, settings);
  } catch (error) {
    if (error instanceof SourceFault) result = faultAt(error.position, error.message);
    else if (error instanceof TooMuchWork || error instanceof RangeError) {
      const message = error instanceof TooMuchWork ? error.message : TOO_INTRICATE;
      result = { ...faultAt(ts.skipTrivia(source, reached()), message), isInterrupted: true };
    } else throw error;
  } finally {
    endWork();
  }
  return { source, inputs: [...inputs.values()], result, warnings: settings?.warnings ?? [] };
};

function compile(files: Files, file: string, source: string, { options, keepsImports }: Settings): Output {
  // tsc writes nothing for a file of declarations.
  if (/\.d\.m?ts$/i.test(file)) return { code: "", support: {} };
  const program = programFor(files, file, source, options);
  const root = program.getSourceFile(ROOT + file) as ts.SourceFile;
  const fault = program.getSyntacticDiagnostics(root).find(({ code }) => code !== PRIVATE_IN_CHAIN);
  if (fault) throw new SourceFault(ts.flattenDiagnosticMessageText(fault.messageText, " "), fault.start);
  const { enums, moved } = survey(root, options);

  const helpers = new Map<string, string>();
  const inspect = () => (done: ts.SourceFile) => {
    for (const each of done.statements) refuseRequire(each);
    for (const { text } of ts.getEmitHelpers(done) ?? []) {
      const name = typeof text === "string" ? /\bvar (\w+)/.exec(text)?.[1] : undefined;
      if (name) helpers.set(name, `export ${text}`);
    }
    return done;
  };
  const exists = (specifier: string): boolean => resolveQuietly(files, file, specifier) !== undefined;
  const transformers = {
    before: keepsImports ? [() => (written: ts.SourceFile) => keepImports(written, exists)] : [],
    after: [inspect, completeEnums(enums, program.getTypeChecker()), () => fixClasses],
  };
  let [output, mappings] = ["", ""];
  const take = (name: string, text: string): void => {
    if (name.endsWith(".map")) mappings = JSON.parse(text).mappings;
    else output = text;
  };
  program.emit(root, take, undefined, false, transformers);

  // Stacks leave out what is no file of the game, and below the last line these imports move nothing.
  const imports = [...helpers.keys()].map((name) => `\nimport { ${name} } from "${SUPPORT_PREFIX}${name}";`);
  return {
    code: onSourceLines(source, output, mappings, moved) + imports.join(""),
    support: Object.fromEntries([...helpers].map(([name, text]) => [SUPPORT_PREFIX + name, text])),
  };
}
