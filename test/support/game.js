// A host over a scratch folder, with its log and errors kept.
import { createHost } from "trestle-engine";
import * as assert from "uvu/assert";
import { folderWith, writeFiles } from "./folders.js";

/** Far above what any test needs, so that a busy machine stops no script by chance. */
const PATIENT = { timeMs: 60_000 };

export async function emptyGame(files, options = {}) {
  const root = folderWith(files);
  const [log, errors] = [[], []];
  const host = await createHost({
    root,
    seed: 1,
    limits: PATIENT,
    onLog: ({ message }) => log.push(message),
    onError: (error) => errors.push(error),
    ...options,
  });
  return {
    host,
    root,
    errors,
    /** What was logged since the last call. */
    takeLog: () => log.splice(0),
    /** Runs frames that must raise nothing, and gives what has been logged. */
    step(frames = 1) {
      host.step(frames);
      assert.equal(
        errors.splice(0).map(({ stack }) => stack),
        [],
      );
      return log.splice(0);
    },
    save(path, content) {
      writeFiles(root, { [path]: content });
      return host.reload(path);
    },
    /** A save that must load. */
    async edit(path, content) {
      const { error } = await this.save(path, content);
      if (error) throw error;
    },
  };
}

/** Loads each of `scripts` in order. `options.modules` are further files. */
export async function gameOf(scripts, { modules, ...options } = {}) {
  const game = await emptyGame({ ...scripts, ...modules }, options);
  for (const name of Object.keys(scripts)) await game.host.load(name);
  return game;
}

/** What `work` throws or rejects with. */
export async function failureOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  assert.unreachable("it did not fail");
}
