// What a reload needs of an instance.

import type { ScriptLink } from "../../../src/host/bridge.js";
import type { ScriptError } from "../../../src/host/errors.js";
import type { Value } from "../../../src/host/values/values.js";
import type { ModulePointer } from "../closures.js";
import type { ObjectPointer } from "../heap.js";
import type { Reading } from "../read.js";
import type { Shared } from "../shared.js";
import type { State } from "../state.js";
import type { Memory } from "../strings.js";

export interface Machine extends Memory {
  readonly link: ScriptLink;
  readonly values: Reading;
  readonly scriptState: State;
  readonly api: { owns(object: ObjectPointer): boolean };
  readonly errors: { uncaught(): ScriptError };
  readonly jobs: { follow(promise: ObjectPointer): void };
  readonly prelude: {
    member(name: string): Value;
    call(name: string, first: Value): Value;
    invoke(fn: ObjectPointer, first: Value): Value;
    evaluate(source: string, file: string, flags: number): Value;
  };
  readonly modules: {
    readonly sources: {
      prepare(files?: readonly string[]): Promise<void>;
    };
    /** Those that have been read, until the journal is told of them. */
    readonly untold: Shared<Set<string>>;
    isGameFile(file: string): boolean;
    textOf(file: string): string;
    /** 0 if it is not loaded. */
    find(file: string): ModulePointer;
    loaded(): Map<string, ModulePointer>;
    listed(): ModulePointer[];
    withStatus(status: "failed" | "waiting"): string[];
    translate(file: string, source: string): string;
    noteVersion(file: string, source: string): void;
    forgetImports(file: string): void;
    compileAside(file: string, code: string): ModulePointer;
    evaluate(module: ModulePointer): Value;
    settle(promise: Value): void;
    setAside(name: string): void;
    noSuchExport(module: ModulePointer, name: string): ScriptError;
  };
  entered<T>(work: () => T, survivesErrors: boolean): T;
}
