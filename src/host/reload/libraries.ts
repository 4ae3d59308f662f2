// How far an edit to the game may reach into an installed library.
//
// A statement that calls a library may change its variables, so those are made anew with it. That serves a small one
// with a list of entities. In a large one it would run most of its files again, so such a library is left as it is.
import type { Editor } from "./editor.js";
import { StartAgain } from "./lessons.js";
import type { Statement } from "./outline.js";
import { type Located, namesOf } from "./program.js";

/** So many statements can run again, whatever files they are in. */
const FEW_STATEMENTS = 5;

/** For one reload, with all its attempts. */
export class Libraries {
  /** Their variables are never made anew. */
  areSpared = false;
  private hasRebuilt = false;
  /** Those whose statements are to run again. */
  private readonly files = new Set<string>();
  private readonly statements = new Set<Statement>();
  private readonly namesakes = new Map<string, boolean>();

  constructor(
    private readonly editor: Pick<Editor, "isInstalled">,
    private readonly edited: ReadonlySet<string>,
  ) {}

  isInstalled(file: string): boolean {
    return /(^|\/)node_modules\//.test(file) || (file !== "" && this.editor.isInstalled?.(file) === true);
  }

  /** A file that has been edited counts as the game's. */
  holds(file: string): boolean {
    return !this.edited.has(file) && this.isInstalled(file);
  }

  /** A library with a utils.py of its own means that one, and not the game's. `loaded` are all the script's files. */
  hasNamesake(file: string, loaded: readonly string[]): boolean {
    const names = namesOf(file);
    const isNamesake = (other: string): boolean =>
      this.isInstalled(other) && namesOf(other).some((name) => names.includes(name));
    const known = this.namesakes.get(file) ?? (!this.isInstalled(file) && loaded.some(isNamesake));
    this.namesakes.set(file, known);
    return known;
  }

  mayRebuild(scope: string): boolean {
    return !(this.areSpared && this.holds(scope));
  }

  noteRebuild(scope: string): void {
    this.hasRebuilt ||= this.holds(scope);
  }

  /** It ends the attempt if a variable has led on to a second file, and to more than a few statements. */
  noteStatement({ file, code }: Located<Statement>): void {
    if (this.areSpared || !this.hasRebuilt || !this.holds(file)) return;
    this.files.add(file);
    this.statements.add(code);
    if (this.files.size === 1 || this.statements.size <= FEW_STATEMENTS) return;
    throw new StartAgain("the edit reaches far into a library");
  }

  /** After an attempt that has failed. False if sparing them would make no difference. */
  spare(): boolean {
    if (this.areSpared || !this.hasRebuilt) return false;
    this.areSpared = true;
    return true;
  }
}
