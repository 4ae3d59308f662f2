// Runs each script directly inside fixtures/LANGUAGE/ as a game of its own, in that folder, and
// compares what happens with its comments. Modules that they import go in subfolders.
//
//   expect: TEXT          the next line of the log
//   expect error: TEXT    an error whose message holds TEXT is reported on this line of the script
//   frames: N             how many frames to run (default 3)
//
// Any other line of the log, and any other error, fails the test.
// SCRIPTS=lua/wait runs only the scripts with that in their path.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createHost } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";

const fixtures = join(import.meta.dirname, "fixtures");
const scripts = readdirSync(fixtures)
  .flatMap((language) => readdirSync(join(fixtures, language)).map((file) => ({ language, file })))
  .filter(
    ({ language, file }) => /\.(lua|py|js|ts)$/.test(file) && `${language}/${file}`.includes(process.env.SCRIPTS ?? ""),
  );

function marks(source, name) {
  return source.split("\n").flatMap((text, index) => {
    const found = text.match(new RegExp(`(?:--|#|//) ${name}:(?: (.*))?$`));
    return found ? { line: index + 1, text: found[1] ?? "" } : [];
  });
}

for (const { language, file } of scripts) {
  test(`${language}/${file}`, async () => {
    const root = join(fixtures, language);
    const source = readFileSync(join(root, file), "utf8");
    const [expectedLog, expectedErrors] = [marks(source, "expect"), marks(source, "expect error")];
    assert.ok(expectedLog.length + expectedErrors.length > 0, "the script expects nothing");

    const [log, errors] = [[], []];
    const host = await createHost({
      root,
      seed: 1,
      limits: { timeMs: 10_000 },
      onLog: ({ message }) => log.push(...message.split("\n")),
      onError: (error) => errors.push(error),
    });
    await host.load(file).catch((error) => errors.push(error));
    host.step(Number(marks(source, "frames")[0]?.text ?? 3));
    host.dispose();

    const show = (line, text) => `${line}: ${text}`;
    const reported = errors.map((error) => {
      const line = error.frames.find((frame) => frame.file === file)?.line;
      const expected = expectedErrors.find((mark) => mark.line === line && error.message.includes(mark.text));
      return show(line, expected?.text ?? error.stack);
    });
    assert.equal(reported.sort(), expectedErrors.map(({ line, text }) => show(line, text)).sort());
    assert.equal(
      log,
      expectedLog.map(({ text }) => text),
    );
  });
}

test.run();
