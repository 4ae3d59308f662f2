// What the client can see and change of a stopped game.
import type { DebugProtocol } from "@vscode/debugprotocol";
import type { DebugValue, Members, Scope, Variable } from "../../host/debug/frames.js";
import type { GameFrame } from "../../host/debug/stack.js";
import type { Control } from "../control.js";
import type { Cause } from "../events.js";
import { opened } from "./handles.js";
import { isPath, valueAt } from "./hover.js";

const SCOPE_NAMES: Record<Scope["kind"], string> = {
  locals: "Locals",
  closure: "Closure",
  module: "Module",
  globals: "Globals",
};
/** For a client that asks for all members at once. */
const MAX_MEMBERS = 5000;
/** A call or an assignment in any of the languages, or something like one. Lua calls also as `f "x"` and `f {}`. */
const MAY_CHANGE = /[(`]|(?<![=!<>~])=(?!=)|(<<|>>)=|\+\+|--|\w\s*["'{]|\b(del|delete|import|new)\b/;

/** Something of this stop that can be found again when a replay gets here. It is made once for each stack. */
type Found<T> = (stack: readonly GameFrame[]) => T;

interface Branch {
  readonly members: Found<Members>;
  readonly level: number;
}

/** Ids are never used twice, so that one from an earlier stop is an error. */
let lastId = 0;

export class Stop {
  private readonly levels = new Map<number, number>();
  private readonly branches = new Map<number, Branch>();
  readonly frameIds: readonly number[];

  constructor(
    readonly cause: Cause,
    private readonly control: Control,
    /** The game goes another way from here, since something was changed by hand. */
    private readonly onChange: () => void,
  ) {
    this.frameIds = control.stack.map(() => ++lastId);
    for (const [level, id] of this.frameIds.entries()) this.levels.set(id, level);
  }

  scopes(frameId: number): DebugProtocol.Scope[] {
    const level = this.levelOf(frameId);
    const scopes = once((stack) => (stack[level] as GameFrame).scopes());
    return scopes(this.control.stack).map(({ kind, fieldCount }, index) => ({
      name: SCOPE_NAMES[kind],
      presentationHint: kind === "locals" ? kind : undefined,
      variablesReference: this.add({ level, members: (stack) => scopes(stack)[index] as Scope }),
      namedVariables: fieldCount,
      expensive: false,
    }));
  }

  /** `start` and `count` are among the members that `filter` leaves, with items before fields. */
  variables(reference: number, filter: string | undefined, start: number, count: number): DebugProtocol.Variable[] {
    const { members, level } = this.branch(reference);
    const { itemCount, fieldCount } = members(this.control.stack);
    const [items, fields] = [filter === "named" ? 0 : itemCount, filter === "indexed" ? 0 : fieldCount];
    const end = Math.min(start + (count || MAX_MEMBERS), items + fields);
    const part = (kind: "items" | "fields", from: number, to: number): DebugProtocol.Variable[] => {
      const list = once((stack): Variable[] => (to > from ? members(stack)[kind](from, to - from) : []));
      return list(this.control.stack).map(({ name }, index) => ({
        name,
        ...this.describe(level, (stack) => (list(stack)[index] as Variable).value),
      }));
    };
    const left = count ? 0 : items + fields - end;
    return [
      ...part("items", start, Math.min(end, items)),
      ...part("fields", Math.max(start - items, 0), end - items),
      ...(left > 0 ? [{ name: "…", value: `${left} more`, variablesReference: 0 }] : []),
    ];
  }

  /** What `isWatch` is evaluated unasked, and so does not count as the user's change. */
  evaluate(code: string, frameId: number | undefined, isWatch: boolean): DebugProtocol.EvaluateResponse["body"] {
    const level = this.levelOf(frameId ?? this.frameIds[0]);
    const result = once((stack) => (stack[level] as GameFrame).evaluate(code));
    if (MAY_CHANGE.test(code)) {
      // First, so that what it prints or saves is not taken for a repeat.
      if (!isWatch) this.onChange();
      if (!this.control.travel.isPast) this.noteChange(result);
    }
    const { value, ...rest } = this.describe(level, result);
    return { result: value, ...rest };
  }

  /** An editor asks for whatever the mouse is over, and that may be a selected call. */
  hover(code: string, frameId: number | undefined): DebugProtocol.EvaluateResponse["body"] {
    if (!isPath(code)) {
      if (MAY_CHANGE.test(code)) throw new Error("A hover runs no call or assignment. Evaluate it in the console.");
      return this.evaluate(code, frameId, true);
    }
    const level = this.levelOf(frameId ?? this.frameIds[0]);
    const found = once((stack) => valueAt(code, stack[level] as GameFrame));
    const { value, ...rest } = this.describe(level, found);
    return { result: value, ...rest };
  }

  set(reference: number, name: string, code: string): DebugProtocol.SetVariableResponse["body"] {
    const { members, level } = this.branch(reference);
    const result = once((stack) => members(stack).set(name, code));
    const described = this.describe(level, result);
    this.onChange();
    this.noteChange(result);
    return described;
  }

  private noteChange(change: Found<unknown>): void {
    const { control } = this;
    control.travel.noteChange(() => {
      try {
        change(control.stack);
      } catch {
        // So it did the first time, perhaps after it had changed something.
      }
    });
  }

  private describe(level: number, found: Found<DebugValue>): Omit<DebugProtocol.Variable, "name"> {
    const open = (stack: readonly GameFrame[]): DebugValue => opened(found(stack), stack[level] as GameFrame);
    const { text, type, itemCount, fieldCount } = open(this.control.stack);
    if (itemCount + fieldCount === 0) return { value: text, type, variablesReference: 0 };
    const variablesReference = this.add({ level, members: open });
    return { value: text, type, variablesReference, indexedVariables: itemCount, namedVariables: fieldCount };
  }

  private add(branch: Branch): number {
    this.branches.set(++lastId, branch);
    return lastId;
  }

  private branch(reference: number): Branch {
    const branch = this.branches.get(reference);
    if (!branch) throw new Error(`There is no variable ${reference} at this stop.`);
    return branch;
  }

  private levelOf(frameId: number | undefined): number {
    const level = frameId === undefined ? undefined : this.levels.get(frameId);
    if (level !== undefined) return level;
    throw new Error(this.levels.size > 0 ? `There is no frame ${frameId} at this stop.` : "No script is running.");
  }
}

function once<T>(make: Found<T>): Found<T> {
  const made = new WeakMap<object, T>();
  return (stack) => {
    if (!made.has(stack)) made.set(stack, make(stack));
    return made.get(stack) as T;
  };
}
