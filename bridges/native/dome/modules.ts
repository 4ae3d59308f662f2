// The modules that one build of a DOME plugin has registered.
import { messageOf } from "../../../src/host/errors.js";
import { didYouMean } from "../../../src/spec/suggest.js";
import type { Address } from "../runtime.js";
import { type ModuleModel, modelOf } from "./model.js";
import { checkSignature } from "./signature.js";
import { readWrenClasses, type WrenClass } from "./wren-source.js";

/** DOME's own modules, and Wren's. */
const RESERVED = `audio collections color dome font graphics image input io json math meta platform plugin random
  stringUtils vector`.split(/\s+/);

export interface Allocator {
  readonly allocate: Address;
  readonly finalize: Address;
}

export interface Module {
  readonly name: string;
  readonly declared: readonly WrenClass[];
  /** After a reload it is still the first build's, since running scripts are bound to that. */
  model: ModuleModel;
  /** By signature. */
  readonly functions: Map<string, Address>;
  readonly allocators: Map<string, Allocator>;
  locked: boolean;
}

/** A class, as a slot holds it. */
export class ClassValue {
  constructor(
    readonly module: Module,
    readonly name: string,
  ) {}
}

/** Each method throws for what DOME would refuse. */
export class Modules {
  readonly byName = new Map<string, Module>();
  /** Scripts cannot import these yet. */
  readonly unpublished: Module[] = [];

  /** `isTaken` tells whether anything else in the host has a name. */
  constructor(private readonly isTaken: (name: string) => boolean) {}

  register(name: string, source: string): void {
    if (name === "") throw new Error("a module needs a name");
    if (RESERVED.includes(name)) throw new Error(`the name "${name}" is reserved. Choose another.`);
    if (this.byName.has(name) || this.isTaken(name)) throw new Error(`the name "${name}" is taken. Choose another.`);
    let declared: WrenClass[];
    try {
      declared = readWrenClasses(source);
    } catch (cause) {
      throw new Error(`cannot read the module "${name}": ${messageOf(cause)}`, { cause });
    }
    const model = modelOf(name, declared);
    const module = { name, declared, model, functions: new Map(), allocators: new Map(), locked: false };
    this.byName.set(name, module);
    this.unpublished.push(module);
  }

  registerFn(module: string, signature: string, code: Address): void {
    checkSignature(signature);
    if (!code) throw new Error(`the function for ${signature} is NULL`);
    this.open(module).functions.set(signature, code);
  }

  registerClass(module: string, name: string, allocator: Allocator): void {
    if (!allocator.allocate) throw new Error(`the allocator of ${name} is NULL`);
    this.open(module).allocators.set(name, allocator);
  }

  lock(name: string): void {
    const module = this.byName.get(name);
    if (module) module.locked = true;
  }

  classAt(module: string, name: string): ClassValue | undefined {
    const found = this.byName.get(module);
    return found?.model.classes.has(name) ? new ClassValue(found, name) : undefined;
  }

  private open(name: string): Module {
    const module = this.byName.get(name);
    if (!module) throw new Error(`it has registered no module "${name}".${didYouMean(name, this.byName.keys())}`);
    if (module.locked) throw new Error(`the module "${name}" is locked`);
    return module;
  }
}
