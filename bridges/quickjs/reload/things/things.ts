// Reads and writes a script's objects for the host, and runs none of its code.
import { HOST_LIMITS } from "../../../../src/host/limits.js";
import type { Contents, Item, Thing, Things } from "../../../../src/host/reload/editor.js";
import type { Copy } from "../../../../src/host/state/copy.js";
import type { Value } from "../../../../src/host/values/values.js";
import {
  BUFFER,
  CLASS,
  CONTEXT,
  COROUTINE,
  FRAME,
  FUNCTION_CLASSES,
  GENERATOR,
  OBJECT,
  PROMISE,
  PROMISE_STATE,
  REG_EXP,
  STRING,
  TAG,
} from "../../binary/layout.js";
import { contentOf } from "../../closures.js";
import type { ObjectPointer } from "../../heap.js";
import { isCollection, realize } from "../../members.js";
import type { Spares } from "../captured.js";
import { takeCensus } from "../census.js";
import type { Stamps } from "../code.js";
import type { Machine } from "../machine.js";
import type { Stragglers } from "../stragglers.js";
import { Functions } from "./functions.js";
import { placesIn, readEntries, writeEntries, writePlaces } from "./insides.js";
import { type Held, Items, VARIABLE_TAG } from "./items.js";
import { Aspects, VALUE } from "./keys.js";
import { isNumbers, numbersOf, readNumbers, writeNumbers } from "./numbers.js";
import { type Holdings, Properties } from "./properties.js";
import { Scope, Scopes } from "./scopes.js";

const NO_FIELDS: Contents["fields"] = new Map();
const constant = (type: string): Contents => ({ kind: "constant", type, fields: NO_FIELDS, items: [] });

export class JsThings implements Things {
  private readonly items: Items;
  private readonly properties: Properties;
  private readonly functions: Functions;
  readonly scopes: Scopes;
  /** All that was there before the script. Each is retained. */
  private readonly builtIns: ReadonlySet<ObjectPointer>;

  constructor(
    private readonly machine: Machine,
    stamps: Stamps,
    spares: Spares,
    stragglers: Stragglers,
  ) {
    const { heap, values } = machine;
    const aspects = new Aspects();
    this.items = new Items(machine, values);
    this.properties = new Properties(machine, this.items, aspects, spares.key);
    this.functions = new Functions(machine, this.items, aspects, stamps, stragglers);
    this.scopes = new Scopes(machine, this.items, this.properties);
    realize(heap, heap.word(heap.context + CONTEXT.global));
    const { objects, closures } = takeCensus(heap);
    this.builtIns = new Set([...objects, ...closures].map((each) => heap.retain(each)));
  }

  save(copy: Copy): void {
    copy.add(this.items.held);
    copy.add(this.scopes.dropped);
  }

  scope(file: string): Thing {
    return this.scopes.of(file);
  }

  callback(reference: number): Thing {
    return this.items.ofObject(reference);
  }

  keepOnly(things: ReadonlySet<Thing>): void {
    this.scopes.forgetDropped();
    this.items.keepOnly(things);
  }

  read(thing: Thing): Contents {
    const { heap } = this.machine;
    if (thing instanceof Scope) return { kind: "data", type: "scope", fields: this.scopes.read(thing), items: [] };
    const { address, tag } = thing as Held;
    if (tag === TAG.object) return this.readObject(address);
    if (tag !== VARIABLE_TAG) return constant(this.spell(address, tag));
    const content = contentOf(heap, address);
    const fields = heap.tag(content) === TAG.uninitialized ? NO_FIELDS : new Map([[VALUE, this.items.of(content)]]);
    return { kind: "data", type: "variable", fields, items: [] };
  }

  write(thing: Thing, contents: Holdings): void {
    const { machine, items } = this;
    const { heap } = machine;
    const { address, tag } = thing as Held;
    const { fields } = contents;
    if (thing instanceof Scope) this.scopes.write(thing, fields);
    else if (tag === VARIABLE_TAG) {
      // Not all code checks that a variable has a value, so one that has had one is never left without.
      const item = fields.get(VALUE);
      if (item !== undefined) heap.replace(contentOf(heap, address), items.push(item));
    } else if (tag === TAG.object && this.constantType(address) === undefined) {
      const classId = heap.classOf(address);
      if (heap.hasBytecode(address)) this.functions.write(address, fields);
      if (hasProperties(classId)) this.properties.write(address, contents);
      if (isCollection(classId)) writeEntries(machine, items, address, fields);
      else if (isNumbers(classId)) writeNumbers(heap, address, fields);
      else writePlaces(heap, items, address, fields, contents.items);
    }
  }

  private readObject(object: ObjectPointer): Contents {
    const { machine, items } = this;
    const { heap } = machine;
    const fixed = this.constantType(object);
    if (fixed !== undefined) return constant(fixed);
    const classId = heap.classOf(object);
    if (classId === CLASS.object || classId === CLASS.array) {
      const { fields, items } = this.properties.read(object);
      return { kind: "data", type: this.typeOf(object), fields, items };
    }
    const { fields, items: list } = hasProperties(classId)
      ? this.properties.read(object)
      : { fields: new Map(), items: [] as Item[] };
    const { named, listed } = placesIn(heap, object);
    for (const [key, place] of named) fields.set(key, items.of(place));
    for (const place of listed) list.push(items.of(place));
    const made = (kind: Contents["kind"], type: string): Contents => ({ kind, type, fields, items: list });

    if (heap.hasBytecode(object)) {
      const type = this.functions.typeOf(object);
      this.functions.read(object, fields);
      return made("code", type);
    }
    if (classId === CLASS.boundFunction) return made("code", `bound ${list.length}`);
    const type = this.typeOf(object);
    if (isCollection(classId)) readEntries(heap, items, object, fields);
    else if (isNumbers(classId)) {
      readNumbers(heap, object, fields);
      return made("data", `${type} ${numbersOf(heap, object).length}`);
    } else if (classId === CLASS.promise) {
      const state = heap.word(heap.word(object + OBJECT.data) + PROMISE.state);
      return made(state === PROMISE_STATE.pending ? "opaque" : "frozen", `${type} ${state}`);
    } else if (classId === CLASS.generator) {
      const coroutine = heap.word(heap.word(object + OBJECT.data) + GENERATOR.coroutine);
      const fn = listed.length > 0 && this.functions.typeOf(heap.word(coroutine + COROUTINE.frame + FRAME.function));
      return made("opaque", `${type} ${fn} ${list.map((item) => (typeof item === "object" ? "" : String(item)))}`);
    }
    return made(hasProperties(classId) || classId === CLASS.proxy ? "data" : "opaque", type);
  }

  /** The class by its name, which stays the same when the class is made again. */
  private typeOf(object: ObjectPointer): string {
    const { heap, strings, values } = this.machine;
    const classId = heap.classOf(object);
    const key = strings.atom("constructor");
    const prototype = heap.own(object, key) === 0 ? heap.prototypeOf(object) : 0;
    // Most objects are plain ones.
    if (classId <= CLASS.array && prototype === heap.word(heap.classPrototype(classId)))
      return classId === CLASS.array ? "array" : "object";
    const maker = prototype && heap.own(prototype, key);
    const name = maker && heap.object(maker) && values.textOf(heap.word(maker), "name", 100);
    return `${classId} ${name || ""}`;
  }

  private constantType(object: ObjectPointer): string | undefined {
    const { heap, api, values } = this.machine;
    const classId = heap.classOf(object);
    const data = object + OBJECT.data;
    if (
      this.builtIns.has(object) ||
      heap.runtime.lateBuiltIns.value.has(object) ||
      api.owns(object) ||
      classId === CLASS.nativeFunction ||
      classId === CLASS.namespace
    ) {
      return `built-in ${object}`;
    }
    if (classId === CLASS.handle) return `handle ${heap.runtime.f64[data >> 3]}`;
    if (classId === CLASS.arrayBuffer || classId === CLASS.sharedArrayBuffer) {
      return `buffer ${heap.word(heap.word(data) + BUFFER.bytes)}`;
    }
    if (classId === CLASS.regExp) {
      const flags = heap.runtime.u16[(heap.word(object + REG_EXP.program) + STRING.characters) >> 1];
      return `pattern ${flags} ${this.spell(heap.word(object + REG_EXP.pattern), TAG.string)}`;
    }
    const isBoxed = (classId >= CLASS.boxedNumber && classId <= CLASS.boxedSymbol) || classId === CLASS.boxedBigInt;
    return isBoxed
      ? `boxed ${classId} ${values.number(data) ?? this.spell(heap.word(data), heap.tag(data))}`
      : undefined;
  }

  /** As much of a text, a symbol or a bigint as tells it from others. */
  private spell(payload: number, tag: number): string {
    const { heap, strings } = this.machine;
    if (tag !== TAG.string && tag !== TAG.rope && tag !== TAG.symbol) return `${tag} ${payload}`;
    // A symbol has its description as a string has its characters.
    const value: Value = heap.take(heap.push(payload, tag === TAG.rope ? tag : TAG.string));
    if (strings.length(value) > HOST_LIMITS.sourceBytes) return `${tag} ${payload}`;
    const text = strings.readStart(value, HOST_LIMITS.sourceBytes);
    let [first, second] = [0, 0];
    for (let index = 0; index < text.length; index++) {
      first = Math.imul(first ^ text.charCodeAt(index), 0x01000193);
      second = (Math.imul(second, 0x9e3779b1) + text.charCodeAt(index) + (second >>> 15)) | 0;
    }
    return `${tag === TAG.symbol ? "symbol" : "text"} ${text.length} ${first} ${second}`;
  }
}

/** The kinds whose properties are all in their shapes, or in an array's list. */
function hasProperties(classId: number): boolean {
  const plain: number[] = [
    CLASS.object,
    CLASS.array,
    CLASS.error,
    CLASS.date,
    CLASS.boundFunction,
    ...FUNCTION_CLASSES,
  ];
  return plain.includes(classId) || isCollection(classId) || isNumbers(classId);
}
