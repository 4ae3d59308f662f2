// Finds the module-level variables that closures have captured, by what the compiler noted of them.
import { Capture, Closure, Instruction, Local, LUA_FUNCTION, Opcode, POINTER, Proto } from "../binary/layout.js";
import type { Lua } from "../parts.js";
import type { HeapWalk } from "./heap-walk.js";

/** Goes into a capture's `kind`, plus how many earlier locals of the file have the same name. */
const MODULE_LEVEL = 4;

export interface Captured {
  readonly closure: number;
  readonly proto: number;
  readonly index: number;
  /** Where the closure keeps the address of its UpVal. */
  readonly link: number;
  readonly file: string;
  /** Such as "speed#0". sandbox/reload.lua makes the same keys. */
  readonly key: string;
}

/** Only a module-level one has a key. */
export interface Variable {
  readonly name: string;
  readonly key: string | undefined;
}

export class Variables {
  constructor(
    private readonly lua: Lua,
    private readonly heap: HeapWalk,
  ) {}

  /** Marks the captures of a file's outermost locals in all of its functions, and adds those to `protos`. */
  mark(chunk: number, protos = new Set<number>()): Set<number> {
    const { runtime } = this.lua;
    const main = runtime.word(chunk + Closure.proto);
    const locals = this.outermostLocals(main);
    const visit = (proto: number, kindOf: (capture: number) => number): void => {
      protos.add(proto);
      const kinds = this.captures(proto).map((capture) => {
        runtime.u8[capture + Capture.kind] = kindOf(capture);
        return runtime.byte(capture + Capture.kind);
      });
      for (const { child } of this.children(proto)) {
        visit(child, (capture) =>
          runtime.byte(capture + Capture.inStack) ? 0 : (kinds[runtime.byte(capture + Capture.index)] ?? 0),
        );
      }
    };
    for (const { child, pc } of this.children(main)) {
      visit(child, (capture) => {
        const local = runtime.byte(capture + Capture.inStack)
          ? locals[runtime.byte(capture + Capture.index)]
          : undefined;
        // Before its declaration, a block may use the same register. A `local function` sees itself one step early.
        const isThatLocal = local && pc >= local.startPc - 1 && local.name === runtime.word(capture + Capture.name);
        return isThatLocal ? MODULE_LEVEL + local.earlier : 0;
      });
    }
    return protos;
  }

  capturedBy(proto: number): Variable[] {
    const { runtime, strings } = this.lua;
    return this.captures(proto).map((capture) => {
      const name = strings.show(runtime.word(capture + Capture.name));
      const earlier = runtime.byte(capture + Capture.kind) - MODULE_LEVEL;
      return { name, key: earlier < 0 ? undefined : `${name}#${earlier}` };
    });
  }

  /** Visits each marked capture of each closure that is alive, or of those newer than `since`. */
  forEach(visit: (captured: Captured) => void, since?: number): void {
    const { runtime, frames } = this.lua;
    const known = new Map<number, { index: number; file: string; key: string }[]>();
    const marksOf = (proto: number): { index: number; file: string; key: string }[] =>
      this.capturedBy(proto).flatMap(({ key }, index) =>
        key ? { index, file: frames.fileOf(proto) as string, key } : [],
      );
    this.heap.forEach((closure, tag) => {
      if (tag !== LUA_FUNCTION) return;
      const proto = runtime.word(closure + Closure.proto);
      const marks = known.get(proto) ?? marksOf(proto);
      known.set(proto, marks);
      for (const { index, file, key } of marks) {
        visit({ closure, proto, index, link: closure + Closure.upvalues + POINTER * index, file, key });
      }
    }, since);
  }

  /** By register. They are those that live to the end of the file. */
  private outermostLocals(main: number): { name: number; startPc: number; earlier: number }[] {
    const { runtime, strings } = this.lua;
    const counts = new Map<string, number>();
    return this.items(main, Proto.locals, Proto.localCount, Local.size)
      .filter((local) => runtime.word(local + Local.endPc) === runtime.word(main + Proto.codeSize))
      .map((local) => {
        const name = runtime.word(local + Local.name);
        const earlier = counts.get(strings.show(name)) ?? 0;
        counts.set(strings.show(name), earlier + 1);
        return { name, startPc: runtime.word(local + Local.startPc), earlier };
      });
  }

  captures(proto: number): number[] {
    return this.items(proto, Proto.upvalues, Proto.upvalueCount, Capture.size);
  }

  /** The functions written directly inside this one, and where each is made. */
  private children(proto: number): { child: number; pc: number }[] {
    const { runtime } = this.lua;
    const [code, children] = [runtime.word(proto + Proto.code), runtime.word(proto + Proto.children)];
    const found = [];
    for (let pc = 0, end = runtime.word(proto + Proto.codeSize); pc < end; pc++) {
      const instruction = runtime.word(code + pc * Instruction.size);
      if ((instruction & Instruction.opcodeBits) !== Opcode.closure) continue;
      found.push({ child: runtime.word(children + POINTER * (instruction >>> Instruction.bxShift)), pc });
    }
    return found;
  }

  private items(proto: number, array: number, count: number, size: number): number[] {
    const { runtime } = this.lua;
    const addresses = [];
    for (let index = 0; index < runtime.word(proto + count); index++) {
      addresses.push(runtime.word(proto + array) + index * size);
    }
    return addresses;
  }
}
