// One spec from files of any kind: the IDL, annotated headers and JSON.
import { checkSpec } from "./check.js";
import type { SpecSource } from "./errors.js";
import { Problems } from "./errors.js";
import { readIdl } from "./grammar.js";
import type { CppDeclared } from "./header/cpp-model.js";
import { lowerFunctions } from "./header/lower.js";
import type { Include } from "./header/read.js";
import { readHeaders } from "./header/read.js";
import { readApiGenJson } from "./json/apigen.js";
import { parseJson } from "./json/nodes.js";
import { readModelJson } from "./json/read.js";
import type { Lock } from "./lock.js";
import type { Spec } from "./model.js";
import { cleanSources } from "./parse.js";
import type { Declaration } from "./syntax.js";

export type InputKind = "idl" | "header" | "json";

/** By its ending. Whatever is not a header or JSON is read as IDL. */
export function inputKind(file: string): InputKind {
  return /\.(h|hh|hpp|hxx|h\+\+|inl|c|cc|cpp|cxx)$/i.test(file) ? "header" : /\.json$/i.test(file) ? "json" : "idl";
}

/** Throws a SpecError with every problem that it finds. */
export async function parseInputs(
  sources: readonly SpecSource[],
  options: { lock?: Lock; include?: Include } = {},
): Promise<Spec> {
  const problems = new Problems();
  const files = cleanSources(sources, problems);
  const ofKind = (kind: InputKind) => files.filter(({ file }) => inputKind(file) === kind);
  const json = ofKind("json").map((source) => parseJson(source, problems));
  const models = json.flatMap((root) => (root.find("version") ? readModelJson(root, problems) : []));
  const idl = ofKind("idl").flatMap((source) => readIdl(source, problems));

  const headers = ofKind("header");
  const types = typesIn([...models, ...idl]);
  const functions = [
    ...(headers.length > 0 ? await readHeaders(headers, problems, options.include) : []),
    ...json.flatMap((root) => (root.find("version") ? [] : readApiGenJson(root, types))),
  ];
  // What fixes its own slots comes first, so that the IDL's follow.
  return checkSpec([...lowerFunctions(functions, problems), ...models, ...idl], problems, options.lock);
}

function typesIn(declarations: readonly Declaration[]): Map<string, CppDeclared> {
  const types = new Map<string, CppDeclared>();
  for (const { kind, name } of declarations.flatMap((item) => (item.kind === "interface" ? item.members : [item]))) {
    if (kind !== "fn" && kind !== "prop" && kind !== "const")
      types.set(name, { kind: "idl", isHandle: kind === "handle" });
  }
  return types;
}
