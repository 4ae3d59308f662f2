// The variables that a running function can see, and where each lies. Finding them changes nothing that a script can see.
import { Call, Closure, Global, Local, POINTER, Proto, SLOT, Thread, Upvalue } from "../binary/layout.js";
import { ENVIRONMENT } from "../reload/cells.js";
import type { Variables } from "../reload/variables.js";
import type { Borrowed } from "./borrowed.js";
import { globalsUsedBy } from "./globals.js";
import type { Held, Reader } from "./held.js";
import { FILE_GUARD } from "./lines.js";
import type { Activation, Stack } from "./stack.js";

/** An evaluation can move a stack, so an address is asked for each time. */
export interface Place {
  address(): number;
  /** The UpVal through which closures share it, or 0. */
  upvalue(): number;
  /** For the last value of a variable that nothing has captured, and so nothing can read any more. */
  readonly isLeftOver?: boolean;
}

/** By name. One that is hidden by a later one of the same name is left out. */
export type Places = Map<string, Place>;

export class Finder {
  constructor(
    private readonly borrowed: Borrowed,
    private readonly stack: Stack,
    private readonly reader: Reader,
    private readonly variables: Variables,
  ) {}

  locals(activation: Activation): Places {
    const { runtime, strings } = this.borrowed.lua;
    const { thread, call, proto } = activation;
    const [pc, places]: [number, Places] = [this.stack.pcOf(activation), new Map()];
    for (let [index, slots] = [0, 0]; index < runtime.word(proto + Proto.localCount); index++) {
      const local = runtime.word(proto + Proto.locals) + index * Local.size;
      if (pc < runtime.word(local + Local.startPc) || pc >= runtime.word(local + Local.endPc)) continue;
      const [name, offset] = [strings.show(runtime.word(local + Local.name)), ++slots * SLOT];
      const address = (): number => runtime.word(call + Call.function) + offset;
      if (name === FILE_GUARD || name.startsWith("(")) continue;
      places.set(name, { address, upvalue: () => this.openUpvalue(thread, address()) });
    }
    return places;
  }

  /** What `...` holds. It lies below the function. */
  extraArguments({ call, proto }: Activation): Place[] {
    const { runtime } = this.borrowed.lua;
    const length = runtime.byte(proto + Proto.isVararg) ? runtime.word(call + Call.extraArguments) : 0;
    return Array.from({ length }, (_, index) => ({
      address: () => runtime.word(call + Call.function) - (length - index) * SLOT,
      upvalue: () => 0,
    }));
  }

  upvalues(closure: number): Places {
    const { runtime } = this.borrowed.lua;
    const captured = this.variables.capturedBy(runtime.word(closure + Closure.proto));
    return new Map(
      captured.map(({ name }, index) => [
        name,
        this.shared(runtime.word(closure + Closure.upvalues + POINTER * index)),
      ]),
    );
  }

  closureOf({ call }: Activation): number {
    const { runtime } = this.borrowed.lua;
    return runtime.word(runtime.word(call + Call.function));
  }

  /** Those of its file, but for any that it takes for a global: one that is declared below it. */
  module({ code, proto }: Activation): Places {
    const places = this.ofFile(code.file);
    const environment = this.variables.capturedBy(proto).findIndex(({ name }) => name === ENVIRONMENT);
    for (const name of globalsUsedBy(this.borrowed.lua, proto, environment)) places.delete(name);
    return places;
  }

  /** The locals of a file's top level, with its `_ENV`. Under the rule "rerun" it goes through the whole heap. */
  ofFile(file: string): Places {
    const { lua, editor } = this.borrowed;
    const isTopLevel = ({ code, proto }: Activation): boolean =>
      code.file === file && lua.runtime.word(proto + Proto.lineDefined) === 0;
    const running = this.stack.all().find(isTopLevel);
    if (running) return new Map([...this.upvalues(this.closureOf(running)), ...this.locals(running)]);
    const byKey = editor?.upvaluesOf(file).map(([key, upvalue]) => [key, this.shared(upvalue)] as const);
    return new Map((byKey ?? this.ofLastRun(file)).map(([key, place]) => [key.split("#")[0] as string, place]));
  }

  /** For code that has no `_ENV` at hand. */
  globals(): Place {
    return { address: () => this.borrowed.entryValue("base"), upvalue: () => 0, isLeftOver: true };
  }

  /** From the unit that sandbox/reload.lua keeps of the file. */
  private ofLastRun(file: string): (readonly [key: string, place: Place])[] {
    const { reader, variables } = this;
    const { lua, entry } = this.borrowed;
    const unit = reader.field(entry("units"), file);
    if (!unit) return [];
    const part = (name: string): number => (reader.field(unit.low, name) as Held).low;
    const places: Places = new Map();
    for (const [key, value] of reader.entries(part("values"))) {
      places.set(reader.text(key) as string, { address: () => value, upvalue: () => 0, isLeftOver: true });
    }
    const protos = variables.mark(part("chunk"));
    variables.forEach(({ proto, key, link }) => {
      if (protos.has(proto)) places.set(key, this.shared(lua.runtime.word(link)));
    });
    const keys = [...reader.entries(part("keys"))].map(([, key]) => lua.text(key) as string);
    return [
      [ENVIRONMENT, this.upvalues(part("chunk")).get(ENVIRONMENT) as Place],
      ...keys.map((key) => [key, places.get(key) ?? this.gone()] as const),
    ];
  }

  private gone(): Place {
    return { address: () => this.borrowed.lua.runtime.global + Global.nil, upvalue: () => 0, isLeftOver: true };
  }

  private shared(upvalue: number): Place {
    return { address: () => this.borrowed.lua.runtime.word(upvalue + Upvalue.value), upvalue: () => upvalue };
  }

  private openUpvalue(thread: number, slot: number): number {
    const { runtime } = this.borrowed.lua;
    let upvalue = runtime.word(thread + Thread.openUpvalues);
    while (upvalue && runtime.word(upvalue + Upvalue.value) !== slot) upvalue = runtime.word(upvalue + Upvalue.next);
    return upvalue;
  }
}
