// What TypeScript exports but does not declare. Its version is pinned, and the build fails if one of these has gone.
// The build leaves out its language service, and with that the methods of nodes and the `text` of an identifier.
import "typescript-6";

declare module "typescript-6" {
  interface Mapping {
    generatedLine: number;
    generatedCharacter: number;
    sourceLine?: number;
    sourceCharacter?: number;
  }
  type Allocator = Record<
    `get${"Node" | "Token" | "Identifier" | "Type"}Constructor`,
    () => (this: object, ...parts: unknown[]) => void
  >;
  const objectAllocator: Allocator;
  function setObjectAllocator(allocator: Partial<Allocator>): void;
  function decodeMappings(mappings: string): Iterable<Mapping>;
  function computeLineStarts(text: string): number[];
  function skipTrivia(text: string, position: number): number;
  function getTokenPosOfNode(node: Node): number;
  function nodeCanBeDecorated(isLegacy: boolean, node: Node, parent: Node, grandparent: Node): boolean;
  function matchFiles(
    path: string,
    extensions: readonly string[] | undefined,
    excludes: readonly string[] | undefined,
    includes: readonly string[] | undefined,
    isCaseSensitive: boolean,
    currentDirectory: string,
    depth: number | undefined,
    entriesOf: (path: string) => { files: string[]; directories: string[] },
    realpath: (path: string) => string,
  ): string[];
}
