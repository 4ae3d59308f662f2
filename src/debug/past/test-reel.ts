// The tests of a file under the debugger. A test runs its frames from inside one call, where no snapshot can be taken,
// so all of it counts as one frame, and going back runs it again from its start.
import type { DeclaredTest, TestFile, TestOutcome, TestSettings } from "../../testing/outcome.js";
import { TestRunner } from "../../testing/runner.js";
import type { Trial } from "../../testing/trial.js";
import type { Session } from "../session.js";
import { SavedFiles } from "../sources/saved-files.js";
import type { Reel } from "./travel.js";

const NOT_RUN: TestOutcome = { status: "skipped", problems: [], notes: ["the debugger has ended the run"], log: [] };

export class TestReel implements Reel {
  private readonly runner: TestRunner;
  private readonly saved: SavedFiles;
  /** The running test's place in its file, which serves as its frame. */
  private index = 0;
  private trial: Trial | undefined;
  private hasBegun = false;
  private isRepeating = false;

  constructor(
    private readonly file: TestFile,
    private readonly settings: TestSettings,
    private readonly session: Session,
    isDebugged: boolean,
  ) {
    this.saved = new SavedFiles(file.root);
    this.runner = new TestRunner((phase) => phase === "running" && this.beat(), {
      monitor: isDebugged ? session.control.monitor : undefined,
      limits: isDebugged ? { timeMs: Number.POSITIVE_INFINITY } : undefined,
      onLog: (entry) => this.isRepeating || session.printLog(entry),
      onTrial: (trial) => {
        [this.trial, session.engine] = [trial, trial.harness.host.engine];
      },
    });
    session.control.travel.reel = this;
    session.followers.push({ stopped: (notice) => notice && session.engine && this.saved.begin(session.engine) });
  }

  get first(): number | undefined {
    return this.saved.changed.length > 0 ? undefined : this.index;
  }

  get limit(): string {
    const [changed] = this.saved.changed;
    return changed ? `The test would have to run again, and ${changed} has changed.` : "This is where the test begins.";
  }

  repeats(isRepeat: boolean): void {
    this.isRepeating = isRepeat;
  }

  expects(message: string, script: string): boolean {
    return this.trial?.harness.errors.isExpected({ message, script }) ?? false;
  }

  async list(): Promise<DeclaredTest[] | TestOutcome> {
    const listing = await this.runner.list(this.file, this.settings);
    this.session.filesChanged();
    return listing;
  }

  async run(test: DeclaredTest): Promise<TestOutcome> {
    const { control, interrupted } = this.session;
    this.index = test.index;
    control.travel.forgetBefore();
    while (!interrupted.aborted) {
      this.hasBegun = false;
      const outcome = await this.runner.run(this.file, test, this.settings);
      if (!this.hasBegun) control.beginFrame(this.index);
      if (control.endFrame() === undefined) return outcome;
    }
    return NOT_RUN;
  }

  dispose(): void {
    this.runner.dispose();
  }

  /** The test begins, or has run a frame. */
  private beat(): void {
    if (this.hasBegun) this.session.control.beat();
    else this.session.control.beginFrame(this.index);
    this.hasBegun = true;
  }
}
