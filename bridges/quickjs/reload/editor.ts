// What JavaScript provides for the rule "keep".

import { Halt, messageOf } from "../../../src/host/errors.js";
import type { Editor, Revision, Witness } from "../../../src/host/reload/editor.js";
import type { Field, Outline, Statement } from "../../../src/host/reload/outline.js";
import type { ModulePointer } from "../closures.js";
import { CONTEXT, MODULE, TAG } from "../layout.js";
import { Spares } from "./captured.js";
import { Stamps } from "./code.js";
import { FieldAdder } from "./fields.js";
import { isLinked } from "./links.js";
import type { Machine } from "./machine.js";
import type { FieldPlan, Plan } from "./outline/plan.js";
import { Reviser } from "./reviser.js";
import { compileStandIn, type Part, runStandIn } from "./stand-in.js";
import { JsThings } from "./things/things.js";
import { Tracer } from "./tracer.js";

let parser: typeof import("./outline/parse.js") | undefined;

export class JsEditor implements Editor {
  readonly things: JsThings;
  private readonly stamps: Stamps;
  private readonly tracer: Tracer;
  private readonly reviser: Reviser;
  private readonly fields: FieldAdder;
  private readonly sources = new WeakMap<Outline, string>();
  private readonly outlines = new WeakMap<Field, Outline>();

  constructor(
    private readonly machine: Machine,
    journal: Witness,
  ) {
    const spares = new Spares(machine);
    this.stamps = new Stamps(machine.heap);
    this.things = new JsThings(machine, this.stamps, spares);
    this.tracer = new Tracer(machine, journal);
    this.reviser = new Reviser(machine, this.stamps, spares);
    this.fields = new FieldAdder(machine, this.stamps, spares);
  }

  save(): () => void {
    return this.things.save();
  }

  async prepare(changed?: readonly string[]): Promise<void> {
    parser ??= await import("./outline/parse.js");
    await this.machine.modules.sources.prepare(changed);
  }

  trace(isOn: boolean): void {
    this.tracer.turn(isOn);
  }

  randomState(): Uint8Array {
    const { context, runtime } = this.machine.heap;
    return runtime.u8.subarray(context + CONTEXT.randomState, context + CONTEXT.randomState + CONTEXT.randomStateBytes);
  }

  outline(file: string, source: string): Outline {
    const plan = this.parse(file, this.machine.modules.translate(file, source));
    this.sources.set(plan, source);
    for (const field of plan.fields) this.outlines.set(field, plan);
    if (!/\.json$/i.test(file)) return plan;
    // Its layout is inside the text that the module parses.
    const text = JSON.stringify(JSON.parse(source));
    Object.assign(plan.statements[0] as Statement, { text, essence: text, acts: false, reads: new Set() });
    return plan;
  }

  revise(revision: Revision): number[] {
    const { modules, scriptState } = this.machine;
    modules.noteVersion(revision.file, this.sources.get(revision.after) as string);
    scriptState.beginVersion();
    // The next import of one that has failed tries it again.
    for (const file of modules.failed()) this.reviser.unload(file);
    const module = this.moduleOf(revision.file);
    return module === 0 ? [] : this.reviser.revise(module, revision);
  }

  link(): void {
    this.reviser.link();
  }

  waitingSites(): number[] {
    return this.reviser.waitingSites();
  }

  run(file: string, outline: Outline, statement: Statement): void {
    const { machine, stamps } = this;
    const { heap, modules, jobs } = machine;
    const part = this.partOf(file, outline, statement);
    if (!part) return;
    machine.entered(() => {
      let standIn = compileStandIn(machine, stamps, part);
      // The host cannot tell who reads what a new module has, if that is passed on. So such a one runs first.
      const added = [...this.reviser.passedOn(), ...standIn.requests.filter((each) => !isLinked(heap, each))];
      if (added.length > 0) {
        heap.release(standIn.fn);
        for (const module of new Set(added)) jobs.follow(heap.word(modules.evaluate(module)));
        this.reviser.link(true);
        standIn = compileStandIn(machine, stamps, part);
      }
      runStandIn(machine, standIn.fn);
    }, false);
  }

  addField(file: string, field: Field): boolean {
    const part = this.partOf(file, this.outlines.get(field) as Outline, (field as FieldPlan).statement);
    return !part || this.machine.entered(() => this.fields.add(part, field as FieldPlan), false);
  }

  unload(file: string): void {
    this.reviser.unload(file);
  }

  private parse(file: string, code: string): Plan {
    const { heap, link, modules } = this.machine;
    try {
      return (parser as NonNullable<typeof parser>).outlineOf(code, () => link.checkCall());
    } catch (error) {
      if (error instanceof Halt || !(error instanceof SyntaxError || error instanceof RangeError)) throw error;
      heap.release(modules.compileAside(file, code), TAG.module); // which throws in the words of a load
      const line = code.slice(0, (error as { pos?: number }).pos ?? 0).split("\n").length;
      throw link.error(`SyntaxError: ${messageOf(error).replace(/ \(\d+:\d+\)$/, "")}`, [{ file, line }]);
    }
  }

  /** 0 for one that has failed, and so has no variables to keep. */
  private moduleOf(file: string): ModulePointer {
    const { heap, modules } = this.machine;
    const module = modules.find(file);
    return module !== 0 && isLinked(heap, module) && !heap.byte(module + MODULE.hasFailed) ? module : 0;
  }

  private partOf(file: string, outline: Outline, statement: Statement): Part | undefined {
    const [module, plan] = [this.moduleOf(file), outline as Plan];
    return module === 0 ? undefined : { file, module, plan, version: this.reviser.versionOf(module, plan), statement };
  }
}
