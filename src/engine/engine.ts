// Puts one engine together: the host's core, the loop, the interfaces and the scripts.
import { platform } from "#platform";
import { languages } from "../../bridges/languages.js";
import { implementSpec } from "../host/api.js";
import { Core } from "../host/core.js";
import type { Monitor } from "../host/debug/monitor.js";
import { resolveLimits } from "../host/limits.js";
import { MemoryFolder } from "../host/memory-folder.js";
import { EVERY_INTERFACE } from "../host/permissions.js";
import type { Folder, Platform, WritableFolder } from "../host/platform.js";
import type { ScriptSettings } from "../host/script-settings.js";
import { Scripts } from "../host/scripts.js";
import { Snapshots } from "../host/state/snapshots.js";
import { ROOT_INTERFACE } from "../spec/model.js";
import { qualifiedName } from "../spec/names.js";
import type { EngineContext } from "./context.js";
import { Effort } from "./effort.js";
import { createFeatures, type Features } from "./features.js";
import { Formats } from "./formats.js";
import { GivenFiles } from "./given-files.js";
import { createLifeCycle } from "./life-cycle.js";
import { Loop } from "./loop.js";
import {
  checkFlag,
  checkInterfaceNames,
  checkKeys,
  checkScriptFolder,
  guestName,
  type HostOptions,
  type LoadOptions,
  MAX_SEED,
  NUMBER_OPTIONS,
} from "./options.js";
import { Pause } from "./pause.js";
import { engineSpec, engineSpecWith, laterMembers } from "./spec.js";

/** What Trestle's own tools can set beyond an embedder's options. */
export interface EngineParts {
  folder?: Folder;
  saves?: WritableFolder;
  /** For a game that was built for a browser, and has no compiler. */
  translated?: Platform["translated"];
  /** The host is one of many that come and go, so a quick start matters more than quick calls. */
  shortLived?: boolean;
  /** From a recording: the fuel of scripts by name, whatever their options say. */
  fuel?: ReadonlyMap<string, number> | undefined;
  /** For a debugger, or for coverage. */
  monitor?: Monitor | undefined;
  /** Implementations of interfaces in api-spec/ that are not always there, such as `testing`. */
  extraApis?: (engine: Engine) => Record<string, object>;
}

function refuseTesting(): never {
  throw new Error("this works only in a test file, under `trestle test`");
}

/** The `testing` interface outside the harness: every function says where it works. */
const NO_TESTING = new Proxy({}, { get: () => refuseTesting });

export class Engine implements EngineContext {
  readonly core: Core;
  readonly loop: Loop;
  readonly pause: Pause;
  readonly effort: Effort;
  readonly formats: Formats;
  readonly width: number;
  readonly height: number;
  readonly saves: WritableFolder;
  /** The game's folder on disk, if it has one. */
  readonly root: string | undefined;
  readonly features: Features;
  readonly scripts: Scripts;
  readonly snapshots: Snapshots;
  readonly assetReloaders: ((path: string) => boolean)[] = [];
  readonly assetUsers = new Map<string, Set<string>>();

  constructor(
    private readonly options: HostOptions,
    private readonly parts: EngineParts = {},
  ) {
    this.root = options.files ? undefined : (options.root ?? ".");
    this.core = new Core({
      folder:
        parts.folder ??
        (this.root === undefined ? new GivenFiles(options.files ?? {}) : platform.openFolder(this.root)),
      seed: options.seed ?? Math.floor(Math.random() * MAX_SEED),
      stepsPerSecond: options.stepsPerSecond ?? NUMBER_OPTIONS.stepsPerSecond.default,
      shortLived: parts.shortLived ?? false,
      reload: options.reload ?? "rerun",
      monitor: parts.monitor,
      onLog: (entry) => options.onLog?.(entry),
      onError: (error) => options.onError?.(error),
    });
    this.loop = new Loop(this.core);
    this.pause = new Pause(this.core, this.loop);
    this.snapshots = new Snapshots(this.core);
    this.effort = new Effort(this.core);
    this.width = options.width ?? NUMBER_OPTIONS.width.default;
    this.height = options.height ?? NUMBER_OPTIONS.height.default;
    this.saves = parts.saves ?? (options.saves === undefined ? new MemoryFolder() : platform.openSaves(options.saves));
    resolveLimits(options.limits); // a mistake in them is for createHost to refuse

    const lifeCycle = createLifeCycle(this);
    const runtimeFile = (specifier: string) => platform.runtimeFile(specifier, options.runtimes);
    const runtimeTextAtOnce = (specifier: string) => platform.runtimeTextAtOnce(specifier, options.runtimes);
    this.formats = new Formats(runtimeTextAtOnce, (work) => this.effort.waive(work));
    const { translated } = parts;
    this.scripts = new Scripts(
      this.core,
      { ...platform, runtimeFile, runtimeTextAtOnce, translated },
      languages,
      lifeCycle,
    );
    this.features = createFeatures(this);

    const builtIn: Record<string, object> = { ...this.features.apis, testing: NO_TESTING, ...parts.extraApis?.(this) };
    if (options.interfaces) checkInterfaceNames("interfaces", options.interfaces, Object.keys(builtIn));
    const replaced = options.apis?.flatMap((api) => api.interfaces) ?? [];
    const chosen = (options.interfaces ?? Object.keys(builtIn)).filter((name) => !replaced.includes(name));
    const spec = engineSpecWith([ROOT_INTERFACE, ...chosen]);
    for (const api of options.apis ?? []) this.core.state.expectApi(api.spec);
    for (const member of laterMembers(spec)) this.core.table.yielding.add(member);
    for (const api of [implementSpec(spec, { ...builtIn, engine: lifeCycle.api }), ...(options.apis ?? [])]) {
      this.core.addApi(api);
    }
    for (const fn of spec.interfaces.flatMap(({ functions }) => functions)) {
      const amend = this.features.amends.get(qualifiedName(fn));
      if (amend) this.core.amends.set(fn, amend);
    }
  }

  onFileChange(reload: (path: string) => boolean): void {
    this.assetReloaders.push(reload);
  }

  /** `path` is the script's file. */
  settingsFor(path: string, options: LoadOptions): ScriptSettings {
    checkKeys(options, ["limits", "permissions", "allowQuit", "name", "folder"]);
    checkFlag("allowQuit", options.allowQuit);
    const permissions = options.permissions ?? this.options.permissions;
    // A script that may load plugins may be granted interfaces that do not exist yet.
    if (permissions && !permissions.includes("plugins")) {
      const known = [...this.core.table.interfaces, ...engineSpec().interfaces].map(({ name }) => name);
      checkInterfaceNames("permissions", permissions, [...new Set(known), EVERY_INTERFACE]);
    }
    const { name } = options;
    const folder = options.folder === undefined ? undefined : checkScriptFolder(options.folder, path);
    return {
      path,
      folder,
      guest: guestName(name, folder),
      limits: resolveLimits(this.options.limits, options.limits, { fuel: this.parts.fuel?.get(name ?? path) }),
      permissions,
      allowQuit: options.allowQuit ?? this.options.allowQuit ?? true,
    };
  }
}
