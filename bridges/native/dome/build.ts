// A build of a plugin that was written against DOME's dome.h.
import type { NativeContext } from "../../../src/engine/plugins.js";
import { messageOf } from "../../../src/host/errors.js";
import { snakeCase } from "../../../src/spec/names.js";
import { type Build, FRAME_HOOKS, type FrameHook } from "../build.js";
import type { Library } from "../library.js";
import type { Plugin } from "../plugin.js";
import { type Address, allocate, type CFunction, free, POINTER, signature, view } from "../runtime.js";
import { blame, Visit } from "../visit.js";
import { BITMAP_API, IO_API } from "./bitmap-api.js";
import { CANVAS_API } from "./canvas-api.js";
import { AUDIO_API, Channels } from "./channels.js";
import { CONTEXT, CORE_API, SUCCESS } from "./core-api.js";
import { Instances } from "./instances.js";
import { memberCode } from "./methods.js";
import { type Module, Modules } from "./modules.js";
import { entry, pointerOf, tableOf } from "./service.js";
import { Slots } from "./slots.js";
import { WREN_API } from "./wren-api.js";

/** In the order of API_TYPE. Each has version 0 alone. */
const SERVICES = [CORE_API, WREN_API, AUDIO_API, CANVAS_API, BITMAP_API, IO_API].map(tableOf);
const ERROR_BYTES = 4096;

const HOOK = signature("int", [POINTER]);
const INIT_HOOK = signature("int", [POINTER, POINTER]);
const FINALIZER = signature("void", [POINTER]);

type Hook = FrameHook | "onInit" | "onShutdown";

const GET_API = pointerOf(
  "DOME_getAPI",
  entry(POINTER, ["int", "int"], (_, type, version) => (version === 0 && SERVICES[type]) || 0),
);

export class DomeBuild implements Build {
  readonly modules = new Modules((name) => this.isTaken(name));
  readonly channels = new Channels(this);
  readonly instances: Instances;
  /** Those of the innermost call. */
  slots = new Slots();
  /** The text that `getLastError` points at. */
  readonly lastError: Address = allocate(ERROR_BYTES);
  /** What it has logged since its last newline. */
  private line = "";
  private previous: DomeBuild | undefined;
  private hasStarted = false;
  private isPublished = false;

  private constructor(
    readonly plugin: Plugin,
    readonly library: Library,
    readonly context: NativeContext,
    private readonly hooks: Partial<Record<Hook, CFunction>>,
  ) {
    this.instances = new Instances(plugin.core, (code, data) =>
      this.runUnasked("a finalizer", () => library.functionAt(code, FINALIZER)(data)),
    );
  }

  /** `undefined` if the library has none of the hooks. */
  static of(plugin: Plugin, library: Library, context: NativeContext): DomeBuild | undefined {
    const found = ["onInit", ...FRAME_HOOKS, "onShutdown"].map((hook) => [
      hook,
      library.exported(`PLUGIN_${hook}`, hook === "onInit" ? INIT_HOOK : HOOK),
    ]);
    if (!found.some(([, code]) => code)) return undefined;
    return new DomeBuild(plugin, library, context, Object.fromEntries(found));
  }

  /** DOME's ABI has no way to hand state over. */
  save(): DomeBuild {
    return this;
  }

  saveTo(): never {
    throw new Error(`${this.plugin.name} is a DOME plugin, and those have no hooks to save and restore their state.`);
  }

  start(previous?: DomeBuild): void {
    this.previous = previous;
    this.callHook("onInit", GET_API, CONTEXT);
    this.hasStarted = true;
    for (const { name, declared } of previous?.modules.byName.values() ?? []) {
      if (JSON.stringify(this.modules.byName.get(name)?.declared) === JSON.stringify(declared)) continue;
      throw new Error(`its module "${name}" has changed, and scripts are bound to it. Start the game again.`);
    }
  }

  publish(): void {
    this.isPublished = true;
    this.settle();
    this.previous = undefined;
  }

  run(hook: FrameHook): void {
    if (this.hooks[hook]) this.callHook(hook, CONTEXT);
  }

  stop(): void {
    this.isPublished = false;
    try {
      this.channels.close();
      this.instances.finalizeAll();
      if (this.hasStarted) this.callHook("onShutdown", CONTEXT);
    } finally {
      this.channels.close();
      this.instances.finalizeAll();
      free(this.lastError);
    }
  }

  /** Runs native code with these slots. It throws what the plugin aborted with, or its first misuse of a service. */
  enter<T>(values: unknown[], run: () => T): T {
    const [outer, slots] = [this.slots, new Slots(values)];
    const current = new Visit(this.plugin, this);
    this.slots = slots;
    try {
      const result = run();
      if (this.line) this.print("\n");
      if (slots.failure) throw slots.failure;
      return result;
    } finally {
      this.slots = outer;
      current.end();
    }
  }

  /** For a callback whose failure has nobody to go to. */
  runUnasked(what: string, run: () => void): void {
    try {
      this.plugin.unlimited(() => this.enter([], run));
    } catch (error) {
      this.plugin.report(blame(this.plugin, what, error));
    }
  }

  /** After a call: frees what it left unreachable, and shows scripts the modules that it registered. */
  settle(): void {
    this.instances.sweep();
    if (this.isPublished) for (const module of this.modules.unpublished.splice(0)) this.bind(module);
  }

  fail(error: Error): void {
    this.slots.failure ??= error;
  }

  setLastError(error: unknown): void {
    const text = Buffer.from(view(this.lastError, ERROR_BYTES));
    text[text.write(messageOf(error), 0, ERROR_BYTES - 1)] = 0;
  }

  print(text: string): void {
    const lines = (this.line + text).split("\n");
    this.line = lines.pop() as string;
    for (const line of lines) this.plugin.core.log(line);
  }

  private bind(module: Module): void {
    const { core } = this.plugin;
    const earlier = this.previous?.modules.byName.get(module.name);
    if (earlier) {
      module.model = earlier.model;
      for (const fn of module.model.dispatches.keys()) core.table.setCode(fn, memberCode(this, module, fn));
    } else {
      const { iface } = module.model;
      const spec = { interfaces: [iface], types: iface.types };
      core.addApi({ interfaces: [iface.name], spec, bind: () => (fn) => memberCode(this, module, fn) });
    }
  }

  private isTaken(name: string): boolean {
    if (this.previous?.modules.byName.has(name)) return false;
    return this.plugin.core.table.has(name);
  }

  private callHook(name: Hook, ...args: Address[]): void {
    try {
      const result = this.enter([], () => this.hooks[name]?.(...args) ?? SUCCESS);
      if (result !== SUCCESS) throw new Error(`PLUGIN_${name} did not give DOME_RESULT_SUCCESS`);
    } catch (error) {
      throw blame(this.plugin, `its ${snakeCase(name).replace("on_", "").replace("_", "-")} hook`, error);
    } finally {
      this.settle();
    }
  }
}
