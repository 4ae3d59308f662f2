// A game under test, as a TypeScript test holds it.
import { admitGame, type GameSource, type LoadGameOptions, loadInto } from "../engine/game.js";
import type { Host } from "../engine/host.js";
import type { Data } from "../host/data.js";
import type { LogEntry } from "../host/log.js";
import type { Controls } from "./controls.js";
import { TEST_DEFAULTS } from "./defaults.js";
import { Harness, recordingIn } from "./harness.js";
import type { EmittedEvent, EngineCall } from "./history.js";
import { unmetNeed } from "./recording.js";

/** Unlike `loadGame`'s, the default seed is fixed: it is 1. */
export interface TestGameOptions extends LoadGameOptions {
  /** Takes the seed and the fuel from this recording in the game's folder, so that `replay` can play it. */
  seedFrom?: string | undefined;
  /** Makes `assertScreen` store the screen where the picture is missing or differs. */
  update?: boolean | undefined;
}

/** Paths are inside the game's folder. Whatever runs frames throws the first `ScriptError` that was not expected. */
export interface TestGame extends Controls {
  readonly host: Host;
  /** Runs frames, or fewer if the game quits. */
  step(frames?: number): void;
  /** Runs frames until `condition` is true, and gives how many that took. It throws after `maxFrames` (3600). */
  stepUntil(condition: () => unknown, maxFrames?: number): number;
  /** Plays a file from `trestle run --record`, and throws at the first frame that differs. It comes before any step. */
  replay(path: string): void;
  /** Ends the scripts and starts them again, with the saves that there are. `on_shutdown` runs only if a frame has. */
  restart(): Promise<void>;

  logs(containing?: string): LogEntry[];
  events(name?: string): EmittedEvent[];
  /** With `name`, such as "audio.play", only the calls of that function. */
  calls(name?: string): EngineCall[];
  /** Makes `logs`, `events` and `calls` start again from now. */
  clearHistory(): void;
  /** A copy of a script's `engine.state`. */
  state(script: string): Data;

  /** Answers scripts in place of the service's provider, if it has one, until `cancel`. */
  fakeService(name: string, handler: (request: Data) => Data | undefined): { cancel(): void };
  /** Lets scripts raise errors that hold this text. `dispose` throws if none has. */
  expectError(containing?: string): void;
  /** Throws unless the screen matches a PNG file, and then writes NAME.actual.png and NAME.diff.png beside it. */
  assertScreen(path: string): void;

  /** Ends the game. It throws for an error that was not expected, or an expected one that never came. */
  dispose(): void;
}

/** Loads a fresh game, which has not yet run a frame. It rejects if a script cannot load. The caller owns it. */
export async function loadTestGame(source: GameSource, options: TestGameOptions = {}): Promise<TestGame> {
  const { allowPlugins: _, seedFrom, update = false, ...given } = options;
  if (seedFrom !== undefined && given.seed !== undefined) throw new TypeError("Give `seed` or `seedFrom`, not both");
  const game = await admitGame(source, options);
  const { seed = TEST_DEFAULTS.seed, fuel } =
    seedFrom === undefined ? { seed: given.seed } : recordingIn(game.folder, seedFrom);
  const harness = new Harness(
    game,
    { ...given, seed },
    { update, fuel: given.limits?.fuel === undefined ? fuel : undefined, maxFrames: Number.POSITIVE_INFINITY },
  );
  const { host, history, errors } = harness;
  try {
    await loadInto(host, game.manifest, given, (error) => {
      throw error;
    });
  } catch (error) {
    host.dispose();
    throw error;
  }

  return {
    ...harness.controls,
    host,
    step: (frames = 1) => harness.step(frames),
    stepUntil(condition, maxFrames = TEST_DEFAULTS.untilFrames) {
      return harness.stepUntil(() => {
        const result = condition();
        if (result instanceof Promise) throw new TypeError("The condition of stepUntil cannot be async");
        return result;
      }, maxFrames);
    },
    replay(path) {
      const recording = recordingIn(game.folder, path);
      if (recording.seed !== seed) throw new Error(`${path} has another seed. Load the game with seedFrom: "${path}".`);
      const need = unmetNeed(recording, host.engine);
      if (need) {
        throw new Error(
          `${path} needs ${need.wanted}, not ${need.found}. Load the game with seedFrom: "${path}", and no fuel of your own.`,
        );
      }
      harness.replay(recording, path);
    },
    restart: () => harness.restart(),
    logs: (containing) => history.logs(containing),
    events: (name) => history.events(name),
    calls: (name) => history.calls(name),
    clearHistory: () => history.clear(),
    state: (script) => host.state(script),
    fakeService: (name, handler) => ({ cancel: harness.fakes.add(name, handler) }),
    expectError: (containing = "") => errors.expect(containing),
    assertScreen: (path) => void harness.assertScreen(path),
    dispose() {
      host.dispose();
      errors.throwUnexpected();
      if (errors.missing.length > 0) throw new Error(errors.missing.join("\n"));
    },
  };
}
