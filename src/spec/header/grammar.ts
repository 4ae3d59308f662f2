// The C++ grammar: tree-sitter's, as WebAssembly. Only a header needs it, so it is loaded on first use.
import type { Node, Parser } from "@vscode/tree-sitter-wasm";

export type { Node };

let loading: Promise<Parser> | undefined;

async function load(): Promise<Parser> {
  const { Language, Parser } = (await import("@vscode/tree-sitter-wasm")).default;
  await Parser.init();
  // Language.load hands this to readFile, which takes a file URL only as an object.
  const file = new URL(import.meta.resolve("@vscode/tree-sitter-wasm/wasm/tree-sitter-cpp.wasm"));
  return new Parser().setLanguage(await Language.load(file as unknown as string));
}

/** The nodes live in WebAssembly memory, and only until `read` returns. */
export type WithTree = <T>(text: string, read: (root: Node) => T) => T;

export async function loadGrammar(): Promise<WithTree> {
  loading ??= load();
  const parser = await loading;
  return (text, read) => {
    const tree = parser.parse(text);
    if (!tree) throw new Error("The C++ grammar did not load. Install trestle-engine again.");
    try {
      return read(tree.rootNode);
    } finally {
      tree.delete();
    }
  };
}

export function children(node: Node | null | undefined): Node[] {
  return node?.namedChildren.filter((child) => child !== null) ?? [];
}

export function field(node: Node | null | undefined, name: string): Node | undefined {
  return node?.childForFieldName(name) ?? undefined;
}

export function fields(node: Node, name: string): Node[] {
  return node.childrenForFieldName(name).filter((child) => child !== null);
}

/** Whether a keyword or a mark is directly among its parts. */
export function has(node: Node, word: string): boolean {
  return node.children.some((child) => child?.text === word);
}
