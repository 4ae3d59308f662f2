// Each slot of the call table as a built-in function of Python, with keywords.
import { pythonName } from "../../src/generate/spelling.js";
import { thunkParams } from "../../src/generate/thunk.js";
import { Binder } from "../../src/host/binder.js";
import type { Failure, ScriptLink } from "../../src/host/bridge.js";
import { BadValue, quote } from "../../src/host/values/bad-value.js";
import type { Value } from "../../src/host/values/values.js";
import type { Fn, Named } from "../../src/spec/model.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { required, scriptParams } from "../../src/spec/types.js";
import { OBJECT, TUPLE } from "./binary/layout.js";
import { dialect, takesSelf } from "./dialect.js";
import { docOf, signature } from "./docs.js";
import type { Objects } from "./objects.js";
import type { Prelude } from "./prelude.js";
import type { BoundFunction, Tables } from "./tables.js";
import type { PythonValues } from "./values.js";

export class Functions {
  readonly binder: Binder;
  private readonly errorClasses: Record<Failure["kind"], Value>;

  constructor(
    link: ScriptLink,
    private readonly objects: Objects,
    private readonly values: PythonValues,
    private readonly prelude: Prelude,
    private readonly tables: Tables,
  ) {
    const { heap, runtime } = objects;
    this.errorClasses = {
      type: heap.word(runtime.address("PyExc_TypeError")),
      range: heap.word(runtime.address("PyExc_ValueError")),
      error: prelude.exports.EngineError,
    };
    this.binder = new Binder(link, values, dialect, {
      heap,
      values,
      NONE: objects.none,
      TRUE: objects.true,
      FALSE: objects.false,
      newFloat: objects.c.PyFloat_FromDouble,
      raise: (failure: Failure) => this.raise(failure),
    });
  }

  raise({ kind, message }: Failure): 0 {
    return this.objects.raise(this.errorClasses[kind], message);
  }

  /** `owner` is the class of a handle's member, and otherwise the name of the module. */
  newFunction(fn: Fn, owner: Value): Value {
    const { objects, prelude, values } = this;
    const { c } = objects;
    const { pointer, room } = this.tables.functions.get(fn) ?? {
      pointer: objects.runtime.addFunction(4, this.thunkOf(fn)),
      room: objects.made(c.malloc(4 * thunkParams(fn).length + 4)),
    };
    const definition = objects.methodDefinition(pythonName(fn), pointer, `${signature(fn)}\n--\n\n${docOf(fn)}`);
    const object = objects.made(
      takesSelf(fn) ? c.PyDescr_NewMethod(owner, definition) : c.PyCFunction_NewEx(definition, 0, fn.self ? 0 : owner),
    );
    this.tables.functions.set(fn, { pointer, object: objects.hold(object), room });
    return fn.async ? prelude.call("awaitable", object, values.newString(this.binder.nameOf(fn))) : object;
  }

  private bound(fn: Fn): BoundFunction {
    return this.tables.functions.get(fn) as BoundFunction;
  }

  private thunkOf(fn: Fn): () => number {
    const { objects, prelude, values } = this;
    const decorator = (self: Value, args: number, given: number): Value => {
      const others = Array.from({ length: given }, (_, index) => objects.heap.word(args, index));
      if (takesSelf(fn)) others.unshift(self);
      const list = values.newList(others.length, (index) => objects.hold(others[index] as Value));
      const name = values.newString(pythonName(fn.params.at(-1) as Named));
      return prelude.call("decorator", objects.hold(this.bound(fn).object), list, name);
    };
    return this.binder.thunk(fn, () => ({ arrange: this.arranger(fn), decorator })) as () => number;
  }

  /** Gives the function that puts a call's keyword arguments in their places, and None in the gaps. */
  private arranger(fn: Fn) {
    const { objects } = this;
    const { heap } = objects;
    const first = takesSelf(fn) ? 1 : 0;
    const names = fn.rest ? [] : scriptParams(fn).map(pythonName);
    const length = thunkParams(fn).length - first;
    const unnamed = length - names.length;

    return (args: number, given: number, keywords: Value, absent: (() => unknown)[]): [number, number] => {
      if (given > length) return [args, given];
      const { room } = this.bound(fn);
      for (let i = 0; i < length; i++) heap.setWord(room, i, i < given ? heap.word(args, i) : 0);
      let count = given;
      for (let i = 0; i < heap.word(keywords, OBJECT.size); i++) {
        const name = objects.strings.read(heap.word(keywords, TUPLE.items + i)) ?? "";
        const place = unnamed + names.indexOf(name);
        if (place < unnamed) throw new BadValue(`has no argument ${quote(name)}.${keywordHint(fn, name, names)}`);
        if (place < given) throw new BadValue(`got the argument ${quote(name)} twice`);
        heap.setWord(room, place, heap.word(args, given + i));
        count = Math.max(count, place + 1);
      }
      for (let i = given; i < count; i++) {
        if (heap.word(room, i) !== 0) continue;
        absent[first + i]?.(); // throws if it may not be left out
        heap.setWord(room, i, objects.none);
      }
      return [room, count];
    };
  }
}

/** A field of an options struct is easily taken for a keyword. */
function keywordHint(fn: Fn, keyword: string, names: readonly string[]): string {
  const holder = scriptParams(fn).find((param) => {
    const type = required(param.type);
    return type.kind === "struct" && type.fields.some((field) => pythonName(field) === keyword);
  });
  return holder ? ` It is a field: pass ${pythonName(holder)}={"${keyword}": ...}.` : didYouMean(keyword, names);
}
