// The child process that tests run in, so that a crash or a hang in native code ends one test and not the run.
// One child serves test after test, since a language's first start is the dear one.
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import {
  type DeclaredTest,
  failure,
  type TestFile,
  type TestOutcome,
  type TestSettings,
} from "../../testing/outcome.js";
import { TEST_CHILD } from "./child-argument.js";

export interface Request {
  readonly file: TestFile;
  /** Without one, the child lists the file's tests. */
  readonly test?: DeclaredTest;
  readonly settings: TestSettings;
  /** Whether to tell which lines have run. It is the same for each request. */
  readonly covers: boolean;
}

/** Lines of one file, whose path is inside `root`. */
export interface RunLines {
  readonly root: string;
  readonly file: string;
  readonly lines: readonly number[];
}

/** The child sends a "phase" as it enters one, and again at intervals as long as frames go by. One that `isSpent` holds too much memory to go on. */
export type Message =
  { phase: Phase } | { answer: DeclaredTest[] | TestOutcome; isSpent: boolean; linesRun: RunLines[] };
export type Phase = "loading" | "running";

/** Silence beyond the limits that the child enforces itself. Loading may include Python's first start. */
const GRACE_SECONDS: Record<Phase, number> = { loading: 60, running: 5 };
/**
 * Tests run much of a runtime a few times, so optimising it costs more than it wins. Code that is truly hot still gets
 * there. Node does not start with a flag that its V8 lacks, so a newer V8 goes without.
 */
const V8_FLAGS = Number.parseInt(process.versions.v8, 10) <= 13 ? ["--wasm-tiering-budget=100000000"] : [];
const MAX_OUTPUT_CHARACTERS = 20_000;

export class TestProcess {
  isBusy = false;
  /** For the caller to take. */
  readonly linesRun: RunLines[] = [];
  private child: ChildProcess | undefined;
  private isSpent = false;
  /** What native code has printed, which must not get into a report on standard output as it is. */
  private output = "";

  constructor(
    private readonly settings: TestSettings,
    private readonly covers = false,
  ) {}

  /** The file's tests, or why it has none. */
  list(file: TestFile): Promise<DeclaredTest[] | TestOutcome> {
    return this.ask({ file, settings: this.settings, covers: this.covers });
  }

  run(file: TestFile, test: DeclaredTest): Promise<TestOutcome> {
    return this.ask({ file, test, settings: this.settings, covers: this.covers }) as Promise<TestOutcome>;
  }

  /** A child that is idle gets time to tidy up, such as its copies of plugins. */
  stop(): void {
    const { child } = this;
    [this.child, this.isSpent] = [undefined, false];
    if (this.isBusy || !child?.connected) child?.kill("SIGKILL");
    else {
      child.disconnect();
      setTimeout(() => child.kill("SIGKILL"), GRACE_SECONDS.running * 1000).unref();
    }
  }

  private async ask(request: Request): Promise<DeclaredTest[] | TestOutcome> {
    if (this.isSpent) this.stop();
    this.isBusy = true;
    const answer = await this.exchange(this.child?.connected ? this.child : await this.start(), request);
    this.isBusy = false;
    if (Array.isArray(answer)) return answer;
    await new Promise(setImmediate); // output travels through other pipes than the answer
    const printed = this.output.split("\n").filter(Boolean);
    this.output = "";
    return { ...answer, log: [...answer.log, ...printed] };
  }

  private async start(): Promise<ChildProcess> {
    const child = fork(new URL("../main.js", import.meta.url), [TEST_CHILD], {
      execArgv: [...process.execArgv, ...V8_FLAGS],
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    this.child = child;
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text) => {
        this.output = (this.output + text).slice(-MAX_OUTPUT_CHARACTERS);
      });
    }
    await once(child, "spawn");
    return child;
  }

  private exchange(child: ChildProcess, request: Request): Promise<DeclaredTest[] | TestOutcome> {
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const finish = (answer: DeclaredTest[] | TestOutcome): void => {
        clearTimeout(timer);
        child.off("message", listen).off("close", crashed);
        resolve(answer);
      };
      const fail = (message: string): void => {
        this.stop();
        finish(failure(message, request.file.path, request.test?.line));
      };
      const crashed = (status: number | null, signal: string | null): void =>
        fail(`the test's process ${signal ? `crashed with ${signal}` : `exited with status ${status}`}. ${SUSPECT}`);
      const listen = (message: Message): void => {
        if ("phase" in message) expectNews(message.phase);
        else {
          this.isSpent = message.isSpent;
          this.linesRun.push(...message.linesRun);
          finish(message.answer);
        }
      };
      const expectNews = (phase: Phase): void => {
        const seconds = 2 * this.settings.timeoutSeconds + GRACE_SECONDS[phase];
        clearTimeout(timer);
        timer = setTimeout(() => fail(`the test hung for ${seconds} s, and was stopped. ${SUSPECT}`), seconds * 1000);
      };
      child.on("message", listen).on("close", crashed);
      expectNews(request.test ? "running" : "loading");
      child.send(request, () => undefined); // a child that cannot be reached is about to close
    });
  }
}

const SUSPECT = "Look for the cause in a native plugin, in one of the apis, or in a script that has no limits.";
