// A file, with the few others that its meaning depends on. Nothing is type-checked, so most imports need not be read.
import * as ts from "typescript-6";
import { isTypeScript, resolve } from "../../resolve.js";
import { attempt, type Files } from "../translation.js";
import { allowFor } from "./guard.js";
import { ROOT } from "./settings.js";

const FIXED: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  moduleDetection: ts.ModuleDetectionKind.Force,
  // No file then holds the value of another's `const enum`, which would outlive an edit of it.
  isolatedModules: true,
  // For an ending in capitals.
  allowNonTsExtensions: true,
  noCheck: true,
  noLib: true,
  types: [],
  noEmitHelpers: true,
  removeComments: true,
  sourceMap: true,
  newLine: ts.NewLineKind.LineFeed,
};
/** With no library, the metadata of decorators could not tell an array or a function by its type. */
const LIBRARY = { name: "/library.d.ts", text: "interface Array<T> {} interface ReadonlyArray<T> {}" };
const MOST_PARSED_CHARACTERS = 2_000_000;

/** Files that others depend on. An edit of one file of an index need not parse the rest again. */
const parsed = new Map<string, ts.SourceFile>();
let parsedCharacters = 0;

/** Its first root is the file. */
export function programFor(files: Files, file: string, source: string, settings: ts.CompilerOptions): ts.Program {
  const root = ROOT + file;
  const texts = new Map([[root, source]]);
  if (settings.emitDecoratorMetadata) texts.set(LIBRARY.name, LIBRARY.text);

  function moduleFor(importer: string, specifier: string): ts.ResolvedModuleFull | undefined {
    const find = (name: string): string | undefined => resolveQuietly(files, importer.slice(ROOT.length), name);
    const found = find(specifier) ?? find(`${specifier.replace(/\.js$/, "")}.d.ts`);
    const text = found && isTypeScript(found) ? files.readSource(found) : undefined;
    if (text === undefined) return undefined;
    if (found !== file) texts.set(ROOT + found, text);
    return { resolvedFileName: ROOT + found, extension: ts.Extension.Ts };
  }

  const host: ts.CompilerHost = {
    getSourceFile(name, options) {
      const [text, known] = [texts.get(name), parsed.get(name)];
      if (text === undefined) return undefined;
      allowFor(text);
      if (known?.text === text && name !== root) return known;
      const made = ts.createSourceFile(name, text, options, true);
      if (name !== root) keepParsed(made);
      return made;
    },
    resolveModuleNameLiterals(literals, importer, _reference, _options, sourceFile) {
      const needed = passedOn(sourceFile, importer !== root);
      const needsAll = settings.emitDecoratorMetadata && source.includes("@") && importer === root;
      return literals.map(({ text }) => ({
        resolvedModule: needsAll || needed.has(text) ? moduleFor(importer, text) : undefined,
      }));
    },
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    getDefaultLibFileName: () => LIBRARY.name,
    getCurrentDirectory: () => ROOT,
    getCanonicalFileName: (name) => name,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
    fileExists: (name) => texts.has(name),
    readFile: (name) => texts.get(name),
    writeFile() {},
  };
  return ts.createProgram([...texts.keys()], { ...FIXED, ...settings }, host);
}

function keepParsed(file: ts.SourceFile): void {
  parsed.set(file.fileName, file);
  parsedCharacters += file.fileName.length + file.text.length;
  if (parsedCharacters <= MOST_PARSED_CHARACTERS) return;
  parsed.clear();
  parsedCharacters = 0;
}

export function resolveQuietly(files: Files, importer: string, specifier: string): string | undefined {
  return attempt(() => resolve(files, importer, specifier, "import"));
}

/** The modules whose names a file exports again or gives an alias. Only they can tell whether those are types. */
function passedOn(file: ts.SourceFile, withStars: boolean): Set<string> {
  const [specifiers, names] = [new Set<ts.Expression | undefined>(), new Set<string>()];
  const visit = (node: ts.Node): void => {
    if (ts.isExportDeclaration(node)) {
      const { exportClause: clause, moduleSpecifier } = node;
      const named = clause && ts.isNamedExports(clause) ? clause.elements : undefined;
      if (named ? !node.isTypeOnly : !clause && withStars) specifiers.add(moduleSpecifier);
      if (!moduleSpecifier) for (const each of named ?? []) names.add(firstName(each.propertyName ?? each.name));
    } else if (ts.isExportAssignment(node)) names.add(firstName(node.expression));
    else if (ts.isImportEqualsDeclaration(node)) names.add(firstName(node.moduleReference));
    else if (ts.isModuleDeclaration(node) || ts.isModuleBlock(node)) ts.forEachChild(node, visit);
  };
  ts.forEachChild(file, visit);
  for (const { importClause, moduleSpecifier } of file.statements.filter(ts.isImportDeclaration)) {
    const bound = importClause?.namedBindings;
    const all = [importClause, ...(bound && ts.isNamedImports(bound) ? bound.elements : [bound])];
    if (all.some((each) => each?.name && names.has(ts.idText(each.name)))) specifiers.add(moduleSpecifier);
  }
  return new Set([...specifiers].flatMap((each) => (each && ts.isStringLiteral(each) ? each.text : [])));
}

function firstName(node: ts.Node): string {
  if (ts.isQualifiedName(node)) return firstName(node.left);
  if (ts.isPropertyAccessExpression(node)) return firstName(node.expression);
  return ts.isIdentifier(node) ? ts.idText(node) : "";
}
