import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeWav } from "../../dist/src/engine/audio/decode-wav.js";
import { encodeWav } from "../../dist/src/engine/audio/encode-wav.js";
import { folderWith } from "../support/folders.js";
import { needing } from "../support/tools.js";
import { luaGame } from "./support.js";

/** Half a second at 22,050 Hz: 441 Hz on the left and 882 Hz on the right, at half volume. */
const ogg = new Uint8Array(readFileSync(join(import.meta.dirname, "fixtures/two-tones.ogg")));
const sine = (hertz, at, rate) => 0.5 * Math.sin((2 * Math.PI * hertz * at) / rate);

needing(test, "sox")("WAV files load in every form that sox writes", () => {
  const file = join(folderWith(), "tone.wav");
  const forms = ["unsigned 8", "signed 16", "signed 24", "signed 32", "float 32", "float 64", "a-law 8", "u-law 8"];
  for (const [encoding, bits] of forms.map((form) => form.split(" "))) {
    for (const channels of [1, 2, 6]) {
      const format = `-D -r 48000 -n -c ${channels} -e ${encoding} -b ${bits}`.split(" ");
      const tones = ["sine 400", "sine 1000"].slice(0, channels).join(" ");
      execFileSync("sox", [...format, file, ...`synth 0.01 ${tones} vol 0.5`.split(" ")]);
      const { sampleRate, left, right } = decodeWav(readFileSync(file));
      const isNear = (hertz) => (sample, at) =>
        Math.abs(sample - sine(hertz, at, 48_000)) < (bits === "8" ? 0.02 : 1e-4);
      const found = [sampleRate, left.length, left.every(isNear(400)), right.every(isNear(channels > 1 ? 1000 : 400))];
      assert.equal(found, [48_000, 480, true, true], `${encoding} ${bits} bits, ${channels} channels`);
    }
  }
});

test("a WAV file may have other chunks or no length, but may not be cut short", () => {
  const good = Buffer.from(encodeWav([Float32Array.of(0.5, -1, 1, 0)]));
  const DATA_CHUNK = 36;
  const withNote = Buffer.concat([
    good.subarray(0, DATA_CHUNK),
    Buffer.from("LIST\x01\0\0\0x\0"),
    good.subarray(DATA_CHUNK),
  ]);
  const piped = Buffer.from(good).fill(0xff, DATA_CHUNK + 4, DATA_CHUNK + 8);
  for (const file of [good, withNote, piped]) assert.equal([...decodeWav(file).right], [-1, 0]);
  for (let at = 0; at < good.length; at++) assert.throws(() => decodeWav(good.subarray(0, at)), /damaged|not a WAV/);
  assert.throws(() => decodeWav(Buffer.from(good).fill(2, 20, 21)), /format 2 .* 16-bit PCM/);
});

test("Ogg Vorbis loads in the middle of a frame, also after a damaged file", async () => {
  const game = await luaGame({
    files: {
      "sounds/music/a.ogg": ogg,
      "sounds/tagged.ogg": Buffer.concat([ogg, Buffer.from("TAG")]),
      "sounds/cut.ogg": ogg.subarray(0, -9),
      "sounds/changed.ogg": ogg.with(-9, ~ogg.at(-9)),
    },
    main: 'engine.on_start(function() audio.play(audio.load("sounds/music/a.ogg"), {pitch = 2}) end)',
  });
  game.step(2);
  // Vorbis is lossy. A shift by one sample would be off by 0.06 on average.
  const offs = game.host.sound.map((got, at) => Math.abs(got - sine(at % 2 ? 882 : 441, 735 + (at >> 1), 22_050)));
  const mean = offs.reduce((sum, off) => sum + off) / offs.length;
  assert.ok(mean < 0.03, `off by ${mean}`);
  await game.refuses('audio.load("sounds/cut.ogg")', /"sounds\/cut.ogg".*ends too early/);
  await game.refuses('audio.load("sounds/changed.ogg")', /"sounds\/changed.ogg".*checksum/);
  assert.is(game.ask('audio.load("sounds/tagged.ogg").duration'), "0.5");
});

test("a game's first Ogg file can be added while it runs", async () => {
  const game = await luaGame();
  await game.save("new.ogg", ogg);
  await game.edit("main.lua", 'print(require("engine").audio.load("new.ogg").duration)');
  assert.equal(game.takeLog(), ["0.5"]);
});

test.run();
