// The parts that look at a stopped script.
import type { Lua } from "../parts.js";
import { HeapWalk } from "../reload/heap-walk.js";
import { Variables } from "../reload/variables.js";
import type { Borrowed } from "./borrowed.js";
import { Evaluator } from "./evaluator.js";
import { Reader } from "./held.js";
import { Stack } from "./stack.js";
import { Texts } from "./text.js";
import { Finder } from "./variables.js";

export class Tools {
  readonly lua: Lua;
  readonly reader: Reader;
  readonly texts: Texts;
  readonly stack: Stack;
  readonly finder: Finder;
  readonly evaluator: Evaluator;

  constructor(readonly borrowed: Borrowed) {
    this.lua = borrowed.lua;
    this.reader = new Reader(this.lua);
    this.texts = new Texts(this.lua, this.reader);
    this.stack = new Stack(this.lua);
    const variables = new Variables(this.lua, new HeapWalk(this.lua));
    this.finder = new Finder(borrowed, this.stack, this.reader, variables);
    this.evaluator = new Evaluator(borrowed, this.reader, this.texts, variables);
  }
}
