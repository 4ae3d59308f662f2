// A browser has no "node:fs". An API's module needs it to read its spec, so a build puts the file in the call's place.
import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type AnyNode, type CallExpression, type ImportDeclaration, parse } from "acorn";

export const INLINED_FORM = 'readFileSync(new URL("./name.idl", import.meta.url), "utf8")';

const FS = /^(node:)?fs(\/promises)?$/;
const MENTIONS_FS = /["'](node:)?fs(\/promises)?["']/;

export interface Inlined {
  /** It has the lines of the source. An import of "node:fs" stays if anything else uses it. */
  readonly code: string;
  /** The files that were read. */
  readonly files: readonly string[];
}

/** `code` is JavaScript, and `file` is where it comes from. `undefined` if it has no such call. */
export function inlineReads(code: string, file: string): Inlined | undefined {
  const nodes = MENTIONS_FS.test(code) ? nodesOf(code) : [];
  const edits = new Map<AnyNode, string>();
  const files: string[] = [];
  for (const declaration of nodes) {
    if (declaration.type !== "ImportDeclaration" || !FS.test(String(declaration.source.value))) continue;
    const replaced: AnyNode[] = [declaration];
    for (const call of nodes.filter((node) => node.type === "CallExpression")) {
      const [name, path] = [functionOf(call, declaration), pathOf(call)];
      const isPromise = name === "readFile" && String(declaration.source.value).endsWith("promises");
      if (path === undefined || !(isPromise || name === "readFileSync")) continue;
      const read = fileURLToPath(new URL(path, pathToFileURL(file)));
      const text = JSON.stringify(readFileSync(read, "utf8"));
      files.push(read);
      edits.set(call, isPromise ? `Promise.resolve(${text})` : text);
      replaced.push(call);
    }
    const names = declaration.specifiers.map(({ local }) => local.name);
    const stays = (node: AnyNode): boolean =>
      !replaced.some(({ start, end }) => start <= node.start && node.end <= end);
    if (!nodes.some((node) => node.type === "Identifier" && names.includes(node.name) && stays(node))) {
      edits.set(declaration, ";");
    }
  }
  if (files.length === 0) return undefined;
  let edited = code;
  for (const [{ start, end }, text] of [...edits].sort(([a], [b]) => b.start - a.start)) {
    edited = edited.slice(0, start) + text + code.slice(start, end).replace(/[^\n]/g, "") + edited.slice(end);
  }
  return { code: edited, files };
}

/** None if it does not parse, which the bundler then reports. */
function nodesOf(code: string): AnyNode[] {
  const nodes: AnyNode[] = [];
  try {
    nodes.push(parse(code, { ecmaVersion: "latest", sourceType: "module" }));
  } catch {
    return [];
  }
  for (const node of nodes) {
    for (const part of Object.values(node).flat()) if (typeof part?.type === "string") nodes.push(part);
  }
  return nodes;
}

/** The name that the module exports for what is called, if that comes from this import. */
function functionOf({ callee }: CallExpression, { specifiers }: ImportDeclaration): string | undefined {
  const isMember = callee.type === "MemberExpression" && !callee.computed;
  const source = specifiers.find(({ local }) => local.name === nameOf(isMember ? callee.object : callee));
  if (source?.type === "ImportSpecifier") return isMember ? undefined : nameOf(source.imported);
  return source && isMember ? nameOf(callee.property) : undefined;
}

/** For the arguments `new URL("path", import.meta.url), "utf8"`. */
function pathOf({ arguments: [url, options] }: CallExpression): string | undefined {
  if (url?.type !== "NewExpression" || nameOf(url.callee) !== "URL") return undefined;
  const [path, base] = url.arguments;
  const isOwn =
    base?.type === "MemberExpression" && base.object.type === "MetaProperty" && nameOf(base.property) === "url";
  const encoding =
    options?.type === "ObjectExpression"
      ? options.properties.flatMap((each) =>
          each.type === "Property" && nameOf(each.key) === "encoding" ? each.value : [],
        )[0]
      : options;
  return isOwn && /^utf-?8$/i.test(textOf(encoding) ?? "") ? textOf(path) : undefined;
}

function nameOf(node: AnyNode): string | undefined {
  return node.type === "Identifier" ? node.name : undefined;
}

function textOf(node: AnyNode | undefined): string | undefined {
  return node?.type === "Literal" && typeof node.value === "string" ? node.value : undefined;
}
