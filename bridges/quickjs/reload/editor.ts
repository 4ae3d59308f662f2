// What JavaScript provides for the rule "keep".

import { Halt, messageOf } from "../../../src/host/errors.js";
import type { Editor, Revision, Witness } from "../../../src/host/reload/editor.js";
import { StartAgain } from "../../../src/host/reload/lessons.js";
import type { Field, Import, Outline, Statement } from "../../../src/host/reload/outline.js";
import { namesOf } from "../../../src/host/reload/program.js";
import type { Copy } from "../../../src/host/state/copy.js";
import { CONTEXT, TAG } from "../binary/layout.js";
import { type Bytecode, codeOf, type ModulePointer } from "../closures.js";
import { Spares } from "./captured.js";
import { functionOf, takeCensus } from "./census.js";
import { type Compiled, Stamps, stampOf } from "./code.js";
import { FieldAdder } from "./fields.js";
import { Linker } from "./linker.js";
import type { Machine } from "./machine.js";
import type { FieldPlan, Plan } from "./outline/plan.js";
import { Renewal } from "./renewal.js";
import { Reviser } from "./reviser.js";
import { compileStandIn, type Part, runStandIn } from "./stand-in.js";
import { Stragglers } from "./stragglers.js";
import { JsThings } from "./things/things.js";
import { Tracer } from "./tracer.js";
import { checkUnreached, WaitingTopLevels } from "./unreached.js";

let parser: typeof import("./outline/parse.js") | undefined;

export class JsEditor implements Editor {
  readonly things: JsThings;
  private readonly stamps: Stamps;
  private readonly spares: Spares;
  private readonly stragglers: Stragglers;
  private readonly linker: Linker;
  private readonly tracer: Tracer;
  private readonly waitingTopLevels: WaitingTopLevels;
  private readonly reviser: Reviser;
  private readonly fields: FieldAdder;
  /** The outline that was last made of each file, whatever became of it. */
  private readonly latest = new Map<string, Plan>();
  /** What the last revision found, while nothing has run since. It spares a body edit a second walk of the heap. */
  private waitingStamps: number[] | undefined;
  private readonly sources = new WeakMap<Outline, string>();
  private readonly outlines = new WeakMap<Field, Outline>();

  constructor(
    private readonly machine: Machine,
    journal: Witness,
  ) {
    const { heap } = machine;
    this.spares = new Spares(machine);
    this.stamps = new Stamps(heap);
    this.stragglers = new Stragglers(machine, this.spares);
    this.things = new JsThings(machine, this.stamps, this.spares, this.stragglers);
    this.tracer = new Tracer(machine, journal);
    this.waitingTopLevels = new WaitingTopLevels(machine, journal);
    this.linker = new Linker(machine, this.stamps);
    this.reviser = new Reviser(machine, this.stamps, this.linker);
    this.fields = new FieldAdder(machine, this.stamps, this.spares);
    heap.runtime.onCall = (callee, tag, count, argv) => {
      if (tag === TAG.object && heap.hasBytecode(callee)) this.stragglers.beforeCall(callee);
      this.tracer.noteCall(callee, tag, count, argv);
    };
  }

  save(copy: Copy): void {
    const { things, stamps, stragglers, tracer, reviser, waitingTopLevels } = this;
    for (const part of [things, stamps, stragglers, tracer, reviser.sites, waitingTopLevels.unset]) copy.add(part);
    copy.fields(this.linker.pending);
  }

  load(): void {
    this.waitingStamps = undefined;
  }

  async prepare(changed?: readonly string[]): Promise<void> {
    this.waitingStamps = undefined;
    parser ??= await import("./outline/parse.js");
    await this.machine.loader.sources.prepare(changed);
  }

  trace(isOn: boolean): void {
    this.tracer.turn(isOn);
    if (!isOn) this.waitingTopLevels.find();
  }

  afterJobs(): void {
    this.waitingTopLevels.afterJobs();
  }

  /** Code that is in a file, though not under its top level. */
  adopt(code: Bytecode): void {
    this.stamps.apply(code);
  }

  randomState(): Uint8Array {
    const { context, runtime } = this.machine.heap;
    return runtime.u8.subarray(context + CONTEXT.randomState, context + CONTEXT.randomState + CONTEXT.randomStateBytes);
  }

  outline(file: string, source: string): Outline {
    const plan = this.parse(file, this.machine.loader.translate(file, source));
    this.sources.set(plan, source);
    for (const field of plan.fields) this.outlines.set(field, plan);
    if (this.machine.loader.isCommonJs(file)) (plan.statements[0] as Statement).imports.push(...this.requiredBy(file));
    if (!/\.json$/i.test(file)) return plan;
    // Its layout is inside the text that the module parses.
    const text = JSON.stringify(JSON.parse(source));
    Object.assign(plan.statements[0] as Statement, { text, essence: text, acts: false, reads: new Set() });
    return plan;
  }

  revise({ file, before, after, lineOf }: Revision): number[] {
    const { machine, linker } = this;
    const { heap, modules, scriptState } = machine;
    if (machine.loader.isCommonJs(file) && linker.isWorking(modules.find(file))) {
      throw new StartAgain(`${file} is CommonJS, and only an ES module can be changed while it runs`);
    }
    modules.setText(file, this.sources.get(after) as string);
    scriptState.beginVersion();
    // The next import of one that has failed tries it again.
    for (const failed of modules.withStatus("failed")) linker.unload(failed);
    const module = modules.find(file);
    if (!linker.isWorking(module)) return [];
    checkUnreached(machine, file, module, before, after);
    const declared = [...(before as Plan).pieces.values()].flatMap(({ declares }) => [...declares]);
    this.things.scopes.drop(file, declared.filter(after.isShared));
    const version = this.reviser.revise(file, module, before as Plan, after as Plan);
    this.stragglers.forget();
    if (this.renew(module, version, lineOf).length === 0) return [];
    // Garbage may be all that could not follow, or may hide which class a function is of.
    heap.runtime.collect();
    return this.renew(module, version, (line) => line);
  }

  link(): void {
    this.linker.link();
    this.stragglers.forget();
  }

  waitingSites(): number[] {
    const { heap } = this.machine;
    this.waitingStamps ??= takeCensus(heap).waiting.map((frame) =>
      stampOf(heap, codeOf(heap, functionOf(heap, frame))),
    );
    return this.reviser.sitesOf(this.waitingStamps);
  }

  run(file: string, outline: Outline, statement: Statement): void {
    const { machine, stamps } = this;
    const part = this.partOf(file, outline, statement);
    if (!part) return;
    this.waitingStamps = undefined;
    machine.calls.entered(() => {
      let standIn = compileStandIn(machine, stamps, part);
      if (this.linker.runAdded(standIn.requests)) {
        this.stragglers.forget();
        machine.heap.release(standIn.fn); // its imports have their variables only now
        standIn = compileStandIn(machine, stamps, part);
      }
      runStandIn(machine, standIn.fn);
    }, false);
  }

  addField(file: string, field: Field): boolean {
    const part = this.partOf(file, this.outlines.get(field) as Outline, (field as FieldPlan).statement);
    return !part || this.machine.calls.entered(() => this.fields.add(part, field as FieldPlan), false);
  }

  unload(file: string): void {
    this.linker.unload(file);
  }

  private requiredBy(file: string): Import[] {
    const required = [...this.machine.modules.imports.value.values()].filter(({ importer }) => importer === file);
    return required.map(({ name, specifier }) => ({ module: namesOf(name)[0] as string, specifier, name: "", as: "" }));
  }

  private renew(module: ModulePointer, version: readonly Compiled[], lineOf: Revision["lineOf"]): number[] {
    const renewal = new Renewal(this.machine, this.spares, this.stragglers, module, version);
    this.waitingStamps = renewal.waitingStamps;
    return this.machine.heap.runtime.withoutCollector(() => renewal.run(lineOf));
  }

  private parse(file: string, code: string): Plan {
    const { heap, link, loader } = this.machine;
    try {
      const plan = (parser as NonNullable<typeof parser>).outlineOf(
        code,
        () => link.checkCall(),
        loader.isCommonJs(file) ? undefined : this.latest.get(file),
      );
      this.latest.set(file, plan);
      return plan;
    } catch (error) {
      if (error instanceof Halt || !(error instanceof SyntaxError || error instanceof RangeError)) throw error;
      heap.release(loader.compileAside(file, code), TAG.module); // which throws in the words of a load
      const line = code.slice(0, (error as { pos?: number }).pos ?? 0).split("\n").length;
      throw link.error(`SyntaxError: ${messageOf(error).replace(/ \(\d+:\d+\)$/, "")}`, [{ file, line }]);
    }
  }

  /** A module that has failed has no variables to run anything with. */
  private partOf(file: string, outline: Outline, statement: Statement): Part | undefined {
    const [module, plan] = [this.machine.modules.find(file), outline as Plan];
    if (!this.linker.isWorking(module)) return undefined;
    return { file, module, plan, version: this.reviser.versionOf(module, plan), statement };
  }
}
