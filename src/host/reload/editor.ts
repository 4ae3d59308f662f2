// What a language provides so that a reload can change what was edited, and nothing else.
// The host decides what runs and what is merged. The language only compiles, runs, reads and writes.
import type { Field, Outline, Statement } from "./outline.js";

/** An object of the script. There is one for each object, and it keeps that alive until `Things.keepOnly`. */
export class Thing {
  constructor(readonly address: number) {}
}

/**
 * A value of the script: a `Thing`, or whatever stands for a number, a string and the like. Equal values must be
 * equal by `Object.is`. A language may use symbols of its own as keys for what is no field, such as a prototype.
 */
export type Item = Thing | string | number | bigint | boolean | symbol | null;

/** The field of the shared scope that holds `engine.state`. Without it, `engine.state` begins anew. */
export const STATE = Symbol("engine.state");

export interface Contents {
  /**
   * - "data": the fields and items say all about it, and `write` can set them.
   * - "frozen": the same, but its value must not change, as for a tuple. `write` only puts equals in their place.
   * - "code": a function or a class. Its fields include the variables that it has captured, other than the
   *   module's. Each of those is a `Thing` itself, since functions share them.
   * - "opaque": it has state that cannot be read or put back, as a generator has.
   * - "constant": it has nothing that a top level changes: a handle, a pattern, a module, a built-in.
   */
  readonly kind: "data" | "frozen" | "code" | "opaque" | "constant";
  /**
   * A new object only counts as a version of an old one if this is the same. For a function it names the site.
   * For the last two kinds it should tell as much of the value as can be told, such as a handle's id.
   */
  readonly type: string;
  /** In order, where the language has one. A set has its members as keys. */
  readonly fields: ReadonlyMap<Item, Item>;
  /** What it holds as a list. */
  readonly items: readonly Item[];
}

/** None of these runs the script's code, if the language can help it. */
export interface Things {
  /**
   * A file's variables as the fields of one "data" object; for "", the globals that all files share. Those that
   * have no value are left out, and `write` takes the value from those that it is not given.
   */
  scope(file: string): Thing;
  /** The function behind a reference from `Values.retain`. */
  callback(reference: number): Thing;
  read(thing: Thing): Contents;
  /**
   * Makes it hold exactly this, whether or not the script may write there. A function that `revise` had to leave
   * as it was takes its site's newest code if these fields have what that captures.
   */
  write(thing: Thing, contents: Pick<Contents, "fields" | "items">): void;
  /**
   * For a language in which writing changes the order of an object's fields: moves them out of the way, before it is
   * written for a while. Gives the function that puts them back as they were.
   */
  setAside?(thing: Thing): (() => void) | undefined;
  /** Lets go of all other things. Scopes always stay. */
  keepOnly(things: ReadonlySet<Thing>): void;
}

export interface Revision {
  readonly file: string;
  /** Both came from `Editor.outline`, and their functions have their sites. */
  readonly before: Outline;
  readonly after: Outline;
  /** Where a line of the last version is now. */
  lineOf(line: number): number;
}

/** The sandbox saves all of its state. The host calls it inside `Script.use`. */
export interface Editor {
  readonly things: Things;
  /** Awaited before each reload, so that a parser is loaded only when one is needed. */
  prepare?(changed: readonly string[]): Promise<void>;
  /** While it is on, the language tells `ScriptLink.journal` what runs. */
  trace(isOn: boolean): void;
  /** The bytes in which the language keeps the state of its random numbers: a view, valid until the script runs. */
  randomState(): Uint8Array;

  /** It changes nothing. For text that does not parse, it throws the `ScriptError` that a load would. */
  outline(file: string, source: string): Outline;
  /**
   * Compiles the new version and runs none of it. Variables stay, and new ones have no value yet. Every function
   * that exists takes the new code of its site. Calls that are waiting go on with the old code, on the new lines.
   * Gives the sites that could not follow everywhere, because their code now needs a variable that is gone.
   */
  revise(revision: Revision): number[];
  /** Called after a reload's last `revise` and `unload`. It throws if the files no longer fit together. */
  link?(): void;
  /** The sites of the calls that are waiting, as far as they are in files that have been revised. */
  waitingSites(): number[];
  /** Runs one statement of the file's present version, with the file's own variables and lines. */
  run(file: string, outline: Outline, statement: Statement): void;
  /** Gives the field its declared default in each instance that lacks it. False if some still lack it. */
  addField(file: string, field: Field): boolean;
  /** Nothing imports it any more, so a later import runs it anew. */
  unload(file: string): void;
  /** Whether it is of a library and not of the game, for a language whose packages are not in node_modules. */
  isInstalled?(file: string): boolean;
}

/** What a language tells the host of a top level that runs. It ignores what it is told at other times. */
export interface Witness {
  /** A file has run, or is about to for a language that links first. Each comes after those that it imports. */
  loaded(file: string, source: string): void;
  /**
   * The line of the innermost top level that is running: a file's own, or a statement under `Editor.run`. Tell it
   * before that line calls anything, a built-in too, and again when an import comes back to it.
   */
  at(file: string, line: number): void;
  /** A function that begins on this line has been called. Once after each `at` is enough. */
  ran(file: string, line: number): void;
  /** A top level that had waited has given more of its variables their first values. It is told at any time. */
  wentOn(file: string): void;
  /** `engine.state` has been called. */
  usedState(): void;
  /** Gives what `draw` does. A statement that runs again gets what it drew before, and only beyond that new values. */
  drawn<T>(draw: () => T): T;
}
