// The variables that a frame's code can name, and where their values are.
import type { Scope } from "../../../src/host/debug/frames.js";
import type { Value } from "../../../src/host/values/values.js";
import { BYTECODE, CAPTURED, FRAME, LOCAL, VALUE_BYTES } from "../binary/layout.js";
import { capturesOf, contentOf, variablesOf } from "../closures.js";
import type { Code } from "./codes.js";
import type { Parts } from "./parts.js";

/** Its name may be one of QuickJS's own, or a private name. */
export interface Binding {
  readonly name: string;
  readonly scope: Exclude<Scope["kind"], "globals">;
  readonly place: Value;
  /** The variable that closures share, for one that is not the frame's own. */
  readonly variable: number;
  readonly isConst: boolean;
}

/** By name. What an inner one hides is left out. */
export function bindingsAt(parts: Parts, frame: number, code: Code): Map<string, Binding> {
  const bindings = new Map<string, Binding>();
  for (const binding of [...localsOf(parts, frame, code), ...outerOf(parts, frame, code)]) {
    if (!bindings.has(binding.name)) bindings.set(binding.name, binding);
  }
  return bindings;
}

/** Arguments first, and then variables in the order of the source. */
function localsOf({ heap, strings }: Parts, frame: number, { pointer, marks }: Code): Binding[] {
  const { u16 } = heap.runtime;
  const argumentCount = u16[(pointer + BYTECODE.argumentCount) >> 1] as number;
  const variableCount = u16[(pointer + BYTECODE.variableCount) >> 1] as number;
  const recordOf = (index: number): number => heap.word(pointer + BYTECODE.locals) + index * LOCAL.bytes;

  // The innermost come first here, since they hide the others.
  const inSight: number[] = [];
  const pc = heap.word(frame + FRAME.pc);
  let next = marks.findLast(({ address }) => address < pc)?.scope ?? -1;
  for (; next >= 0 && next < variableCount; next = heap.word(recordOf(argumentCount + next) + LOCAL.next)) {
    inSight.push(argumentCount + next);
  }
  for (let index = argumentCount + variableCount - 1; index >= 0; index--) {
    if (!(heap.byte(recordOf(index) + LOCAL.flags) & LOCAL.isInBlock)) inSight.push(index);
  }
  const byName = new Map(inSight.toReversed().map((index) => [heap.word(recordOf(index) + LOCAL.name), index]));
  byName.delete(0); // an argument that is a pattern

  return [...byName]
    .sort(([, a], [, b]) => a - b)
    .map(([atom, index]) => {
      const flags = heap.byte(recordOf(index) + LOCAL.flags);
      const [list, at] = index < argumentCount ? [FRAME.values, index] : [FRAME.variables, index - argumentCount];
      return {
        name: strings.ofAtom(atom) ?? "",
        scope: "locals",
        place: heap.word(frame + list) + at * VALUE_BYTES,
        variable: 0,
        isConst: (flags & LOCAL.isConst) !== 0,
      };
    });
}

/** A closure has only the variables that it uses, but all those of its module can be found. */
function outerOf(parts: Parts, frame: number, { file }: Code): Binding[] {
  const { heap, modules, loader } = parts;
  const module = loader.isCommonJs(file) ? 0 : modules.find(file);
  const ofModule = module === 0 ? [] : variablesOf(parts, module);
  const shared = new Set(ofModule.map(({ variable }) => variable));
  const captures = capturesOf(parts, heap.object(frame + FRAME.function));
  const own = captures.filter(({ variable, kind }) => variable !== 0 && !shared.has(variable) && !isGlobal(kind));
  return [...own, ...ofModule].map(({ name, variable, isConst, kind }) => {
    const scope = kind <= CAPTURED.passedOn ? "closure" : "module";
    return { name, scope, place: contentOf(heap, variable), variable, isConst };
  });
}

const isGlobal = (kind: number): boolean => kind > CAPTURED.passedOn && kind < CAPTURED.declared;
