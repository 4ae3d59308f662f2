// Feeds a recording's input to a game that has not yet run a frame, and compares each frame.
import type { Engine } from "../engine/engine.js";
import { FrameChecks } from "./frame-checks.js";
import { ASPECTS, type Recording } from "./recording.js";

interface Difference {
  readonly frame: number;
  readonly message: string;
}

/** @internal */
export class Replay {
  checks: FrameChecks;
  private difference: Difference | undefined;
  /** The next frame to compare. A rewound game repeats earlier ones, without their log. */
  private next = 0;

  /** `name` is for messages. Until the recording ends, or `stop`, the game gets no other input. */
  constructor(
    private readonly engine: Engine,
    private readonly recording: Recording,
    private readonly name: string,
    private readonly bystander?: string,
  ) {
    this.checks = this.start();
    this.prepare(0);
  }

  /** The game was rewound, and goes on from this frame. */
  resumeAt(frame: number): void {
    if (this.difference && this.difference.frame >= frame) this.difference = undefined;
    this.stop();
    this.checks = this.start();
    this.engine.features.input.replaceQueue([]);
    this.prepare(frame);
  }

  /** The first frame so far that was not as recorded. Ask between frames. */
  findDifference(): Difference | undefined {
    const { core, loop } = this.engine;
    if (loop.quitting && core.frame < this.recording.frames) this.differ(core.frame, "the game quit before it");
    return this.difference;
  }

  stop(): void {
    this.checks.stop();
    this.engine.features.input.muted = false;
  }

  private start(): FrameChecks {
    const { engine, recording } = this;
    engine.features.input.muted = true;
    return new FrameChecks(
      engine,
      (checks, frame) => {
        if (frame < this.next) return;
        const differing = ASPECTS.filter((aspect) => checks[aspect] !== recording.checks[aspect][frame]);
        if (differing.length > 0) this.differ(frame, `it differs in its ${differing.join(" and ")}`);
        this.prepare(frame + 1);
      },
      this.bystander,
    );
  }

  private prepare(frame: number): void {
    this.next = frame;
    if (frame >= this.recording.frames) this.stop();
    this.engine.features.input.play(this.recording.input.get(frame) ?? []);
  }

  private differ(frame: number, how: string): void {
    if (this.difference) return;
    const message = `frame ${frame} is the first that is not as in ${this.name}: ${how}`;
    this.difference = { frame, message: [message, ...this.likelyCauses()].join(". ") };
  }

  private likelyCauses(): string[] {
    const scripts = this.engine.scripts.all.filter(({ name, live }) => live?.unstableOrder && name !== this.bystander);
    return scripts.flatMap((script) => {
      try {
        const cause = script.unobserved(() => script.use((sandbox) => sandbox.unstableOrder?.()));
        return cause ? `A likely cause: ${script.name} ${cause}` : [];
      } catch {
        return []; // the search ran into one of the script's limits, and has been taken back
      }
    });
  }
}
