import { createHash } from "node:crypto";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { STAIR_SAMPLES, soundFile, stairs } from "./sounds.js";
import { luaGame } from "./support.js";

const LONG = { "a.ogg": soundFile("sweeps.ogg"), "a.mp3": soundFile("sweeps.mp3"), "a.flac": stairs(40) };
const game = await luaGame({
  files: { ...LONG, "short.ogg": soundFile("two-tones.ogg"), "hours.flac": stairs(20_000), "bad.flac": stairs(40, 27) },
  main: `function play(path, pitch)
    if voice then voice:stop() end
    voice = audio.play(audio.load(path), {pitch = pitch, loop = true})
  end`,
});

function listen(frames) {
  const parts = Array.from({ length: frames }, () => {
    game.step();
    return Buffer.from(game.host.sound.slice().buffer);
  });
  return Buffer.concat(parts);
}

const floatsIn = (sound) => new Float32Array(sound.buffer, sound.byteOffset, sound.length / 4);

test("Ogg files keep the samples that they had when each was decoded whole", () => {
  for (const [path, digest] of Object.entries({ "a.ogg": "f667d8e363b23489", "short.ogg": "158060d9bf89094c" })) {
    game.run(`play("${path}", 13.7)`);
    assert.is(createHash("sha256").update(listen(60)).digest("hex").slice(0, 16), digest, path);
  }
});

test("an MP3 file has no seam between its blocks", () => {
  // The sweep is so smooth that each sample lies almost on the line through the two before it.
  game.run('play("a.mp3", 44100 / 48000)');
  const left = floatsIn(listen(200)).filter((_, at) => at % 2 === 0);
  const bends = left.subarray(2000).map((sample, at) => Math.abs(sample - 2 * left[at + 1999] + left[at + 1998]));
  assert.ok(bends.every((bend) => bend < 0.01));
  assert.ok(left.some((sample) => sample > 0.4));
});

for (const [path, rate] of Object.entries({ "a.ogg": 48_000, "a.mp3": 48_000, "a.flac": 44_100 })) {
  test(`${path} sounds the same by playing, seeking, looping and going back`, async () => {
    // It goes through 32 samples for each that it makes, so no position is rounded.
    game.run(`play("${path}", 32 * 44100 / ${rate})`);
    listen(12);
    const [position, snapshot] = [game.ask('("%.17g"):format(voice.position)'), game.host.snapshot()];
    const played = listen(3);
    assert.ok(played.some(Boolean));
    listen(8);
    game.run(`voice:seek(${position})`);
    assert.ok(listen(3).equals(played), "after a seek");
    game.run(`voice:seek(audio.load("${path}").duration - 32 * 735 / ${rate})`);
    listen(13);
    assert.ok(listen(3).equals(played), "after a loop");
    await game.host.restore(snapshot);
    assert.ok(listen(3).equals(played), "after a restore");
  });
}

test("hours of sound load, though they would take gigabytes if decoded", () => {
  game.run(`play("hours.flac", 1); voice:seek(${(19_000 * STAIR_SAMPLES - 1) / 44_100})`);
  assert.equal([...floatsIn(listen(1)).subarray(1, 3)], [567 / 2048, 568 / 2048]);
});

test("damage that only decoding finds stops the voice, and is reported by name", () => {
  game.run('play("bad.flac", 1); voice:seek(20); other = audio.tone(440, 1)');
  game.host.step(5);
  assert.match(game.errors.pop().message, /Cannot play "bad.flac" at 20.1 s: this FLAC file is damaged/);
  assert.is(game.ask("voice.playing, other.playing"), "false true");
  game.run('other:stop(); play("bad.flac", 1); voice:seek(25)');
  assert.is(floatsIn(listen(1))[0], 33 / 2048);
});

test("a script cannot have the mixer decode without bound", () => {
  game.run('play("a.flac", 1e6); other = audio.play(audio.load("short.ogg"), {pitch = 1e6, loop = true})');
  game.host.step();
  assert.match(game.errors.pop().message, /pitches of streamed sounds may add up to at most 2048/);
  assert.is(game.ask("voice.playing, other.playing"), "false true");
  game.run("other:stop()");
});

test("a streamed sound reloads under a voice that is playing it", async () => {
  game.run('play("a.flac", 1); voice:seek(5)');
  listen(1);
  await game.edit("a.flac", soundFile("sweeps.ogg"));
  assert.ok(new Set(floatsIn(listen(1))).size > 1000);
});

test.run();
