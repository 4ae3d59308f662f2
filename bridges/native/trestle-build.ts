// A build of a plugin that was written against trestle.h.
import { engineSpec } from "../../src/engine/spec.js";
import { ownHandles } from "../../src/generate/native/abi.js";
import type { Data } from "../../src/host/data.js";
import { Script } from "../../src/host/script.js";
import type { Copy } from "../../src/host/state/copy.js";
import { ROOT_INTERFACE } from "../../src/spec/model.js";
import { snakeCase } from "../../src/spec/names.js";
import { allFunctions } from "../../src/spec/types.js";
import { type Build, FRAME_HOOKS, type FrameHook } from "./build.js";
import { OK, STATUS } from "./calls.js";
import { DATA, dataFromC, dataToC } from "./data.js";
import { Growth } from "./growth.js";
import { HOST } from "./host-table.js";
import { LentCallbacks } from "./lent-callbacks.js";
import type { Library } from "./library.js";
import { Objects } from "./objects.js";
import type { Plugin } from "./plugin.js";
import { differenceOf, type Provided, providedCode, readProvided } from "./provided.js";
import { type Address, type CFunction, decode, POINTER, signature, sizeOf } from "./runtime.js";
import { scratch } from "./scratch.js";
import type { Tables } from "./tables.js";
import { blame, visiting } from "./visit.js";

const PLAIN_HOOK = signature(STATUS, [POINTER]);
const HOOKS = {
  init: PLAIN_HOOK,
  ...(Object.fromEntries(FRAME_HOOKS.map((hook) => [hook, PLAIN_HOOK])) as Record<FrameHook, typeof PLAIN_HOOK>),
  shutdown: PLAIN_HOOK,
  save: signature(STATUS, [POINTER, POINTER]),
  restore: signature(STATUS, [POINTER, DATA]),
  adopt: signature(POINTER, [POINTER, POINTER, POINTER]),
};

type Hook = keyof typeof HOOKS;
type Hooks = Partial<Record<Hook, CFunction>>;

interface Handover {
  readonly from: TrestleBuild;
  readonly state: Data | undefined;
}

export class TrestleBuild implements Build {
  readonly side: Objects;
  lent: LentCallbacks;
  private readonly provided: Provided[] = [];
  /** For each of `provided`, if this build replaces another. */
  private growths: Growth[] = [];
  private phase: "new" | "starting" | "started" = "new";
  /** It has been given the state of the build before it. */
  private restored = false;

  private constructor(
    readonly plugin: Plugin,
    readonly library: Library,
    readonly tables: Tables,
    private readonly hooks: Hooks,
  ) {
    this.side = new Objects(plugin, this);
    this.lent = new LentCallbacks(plugin.core, tables.trampolines);
  }

  /** `undefined` if the library has none of the hooks. */
  static of(plugin: Plugin, library: Library, tables: Tables): TrestleBuild | undefined {
    const found = Object.entries(HOOKS).map(([hook, type]) => [
      hook,
      library.exported(`trestle_on_${snakeCase(hook)}`, type),
    ]);
    if (!found.some(([, code]) => code)) return undefined;
    return new TrestleBuild(plugin, library, tables, Object.fromEntries(found));
  }

  save(): Handover {
    let state: Data | undefined;
    this.call("save", (hook, host) => {
      const out = scratch.zeroed(sizeOf(DATA));
      const status = hook(host, out);
      if (status === OK) state = dataFromC(decode(out, DATA));
      return status;
    });
    return { from: this, state };
  }

  saveTo(copy: Copy): void {
    const missing = (["save", "restore"] as const)
      .filter((hook) => !this.hooks[hook])
      .map((hook) => `trestle_on_${hook}`);
    if (missing.length > 0) {
      throw new Error(
        `the plugin ${this.plugin.name} has no ${missing.join(" and no ")}. Even one without state needs both.`,
      );
    }
    copy.add(this.side);
    copy.add(this.lent);
    copy.add({ save: () => this.save().state ?? null, load: (state: Data) => this.restore(state) });
  }

  start(handover?: Handover): void {
    this.tables.prepare();
    this.phase = "starting";
    this.call("init");
    this.phase = "started";
    if (!handover) return;
    const changed = differenceOf(handover.from.provided, this.provided);
    if (changed)
      throw new Error(`its API has changed (${changed}), and scripts are bound to it. Start the game again.`);
    this.growths = handover.from.provided.map(
      ({ spec }, index) => new Growth(this.plugin.core, spec, (this.provided[index] as Provided).spec),
    );
    if (handover.state === undefined) return;
    this.restore(handover.state);
    this.restored = this.hooks.restore !== undefined;
  }

  /** For `host->provide`. */
  provide(spec: Address, slots: Address, count: number, handles: Address): void {
    if (this.phase !== "starting") throw new Error("provide can only be called from trestle_on_init");
    this.provided.push(readProvided(this.plugin.name, spec, slots, count, handles));
  }

  publish(previous?: TrestleBuild): void {
    if (previous) this.takeOver(previous);
    else for (const provided of this.provided) this.addApi(provided);
    this.tables.prepare();
  }

  run(hook: FrameHook): void {
    if (this.hooks[hook]) this.call(hook);
  }

  stop(): void {
    this.side.endAll();
    if (this.phase === "started") this.call("shutdown");
  }

  private restore(state: Data): void {
    this.call("restore", (hook, host) => hook(host, dataToC(state)));
  }

  private addApi(provided: Provided): void {
    const { core } = this.plugin;
    const { spec, functions } = provided;
    const interfaces = spec.interfaces.map(({ name }) => name);
    // As an embedder's does, an interface takes the place of the built-in one, unless a script has seen that.
    if (![...core.owners].some((owner) => owner instanceof Script)) {
      const builtIn = engineSpec().interfaces.filter(
        ({ name }) => name !== ROOT_INTERFACE && interfaces.includes(name),
      );
      core.table.withdraw(builtIn);
    }
    core.addApi({ interfaces, spec, bind: () => (fn) => providedCode(this, fn, functions[fn.slot] as Address) });
    this.claimHandles(provided);
  }

  private claimHandles({ spec, finalizers }: Provided): void {
    for (const type of ownHandles(spec)) this.side.finalizers.set(type, finalizers.get(type.name) ?? 0);
  }

  private takeOver(previous: TrestleBuild): void {
    this.lent = previous.lent;
    if (!this.restored) this.lent.cancelUntied();
    for (const [index, provided] of this.provided.entries()) {
      const growth = this.growths[index] as Growth;
      growth.apply();
      provided.spec = growth.running;
      this.claimHandles(provided);
      for (const fn of allFunctions(provided.spec)) {
        this.plugin.core.table.setCode(fn, providedCode(this, fn, provided.functions[fn.slot] as Address));
      }
      growth.announce();
    }
    const { adopt } = this.hooks;
    if (!adopt) return;
    this.side.adoptFrom(previous.side, (type, object) =>
      visiting(this.plugin, this, () => adopt(HOST, scratch.copy(type), object)),
    );
  }

  private call(name: Hook, run = (hook: CFunction, host: Address): number => hook(host)): void {
    const hook = this.hooks[name];
    try {
      visiting(this.plugin, this, (current) => {
        if (hook && run(hook, HOST) !== OK) throw current.failure();
      });
    } catch (error) {
      throw blame(this.plugin, `its ${snakeCase(name).replace("_", "-")} hook`, error);
    }
  }
}
