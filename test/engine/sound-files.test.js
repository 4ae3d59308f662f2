import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeSound } from "../../dist/src/engine/audio/decode-sound.js";
import { decodeWav } from "../../dist/src/engine/audio/decode-wav.js";
import { encodeWav } from "../../dist/src/engine/audio/encode-wav.js";
import { Formats } from "../../dist/src/engine/formats.js";
import { folderWith } from "../support/folders.js";
import { needing } from "../support/tools.js";
import { id3Tag, sine, soundFile, stairs } from "./sounds.js";
import { luaGame } from "./support.js";

const formats = new Formats(
  (specifier) => readFileSync(new URL(import.meta.resolve(specifier)), "utf8"),
  (work) => work(),
);
const [ogg, mp3, oga] = ["two-tones.ogg", "two-tones.mp3", "tone.oga"].map(soundFile);
const ID3V1 = Buffer.from("TAG".padEnd(128));

/** For a sound that is too short to stream. */
function decode(...parts) {
  const warnings = [];
  const clip = decodeSound(Buffer.concat(parts), formats, (why) => warnings.push(why));
  return { sampleRate: clip.sampleRate, ...clip.blockAt(0), warnings };
}

const flipped = (file, at) => file.with(at, file.at(at) ^ 0x55);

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
  for (let at = 0; at < good.length; at++) assert.throws(() => decode(good.subarray(0, at)), /damaged|not a WAV/);
  assert.throws(() => decodeWav(Buffer.from(good).fill(2, 20, 21)), /format 2 .* 16-bit PCM/);
});

needing(test, "sox")("FLAC gives exactly the samples of the WAV file that it was made from", () => {
  const [wav, flac] = ["wav", "flac"].map((ending) => join(folderWith(), `noise.${ending}`));
  for (const form of ["-b 8 -c 1 -r 11025", "-b 16 -c 2 -r 44100", "-b 24 -c 2 -r 96000", "-b 16 -c 6 -r 35467"]) {
    execFileSync("sox", ["-R", "-n", ...form.split(" "), wav, ..."synth 0.2 noise sine 99 vol 0.5".split(" ")]);
    execFileSync("sox", [wav, flac]);
    assert.equal(decode(id3Tag(mp3), readFileSync(flac), ID3V1), decode(readFileSync(wav)), form);
  }
});

test("FLAC may be in Ogg", () => {
  const { sampleRate, left, right } = decode(oga);
  assert.equal([sampleRate, left.length, left === right], [22_050, 441, true]);
  assert.ok(left.every((sample, at) => Math.abs(sample - sine(441, at, 22_050)) < 1e-6));
});

test("Ogg Vorbis and MP3 begin and end on the sample, with nothing that the encoder added", () => {
  for (const file of [ogg, mp3]) {
    const { sampleRate, left, right, warnings } = decode(file);
    assert.equal([sampleRate, left.length, warnings], [22_050, 11_025, []]);
    // Both are lossy. A shift by one sample would be off by 0.04 and 0.08 on average.
    const off = (samples, hertz) => samples.reduce((sum, got, at) => sum + Math.abs(got - sine(hertz, at, 22_050)), 0);
    assert.ok(off(left, 441) / 11_025 < 0.01 && off(right, 882) / 11_025 < 0.04);
  }
});

test("an MP3 file may have tags, junk before it, a WAV header, no summary, or another joined to it", () => {
  const plain = decode(mp3);
  const wavHeader = Buffer.from(encodeWav([])).fill(0x55, 20, 21);
  for (const before of [id3Tag(Buffer.concat([Buffer.alloc(200_000), mp3])), Buffer.alloc(999, 0xff), wavHeader]) {
    assert.equal(decode(before, mp3, ID3V1), plain);
  }
  const ADDED = 576 + 529;
  const bare = decode(mp3.subarray(mp3.indexOf(mp3.subarray(0, 2), 4)));
  assert.equal([bare.left.length, bare.left.slice(ADDED, ADDED + 11_025)], [22 * 576, plain.left]);
  assert.is(decode(mp3, ID3V1, id3Tag(oga), mp3).left.length, 44 * 576 - ADDED);
});

test("a damaged or oversized file is refused with the reason, and a doubtful MP3 file gets a warning", () => {
  const lastFrame = mp3.lastIndexOf(mp3.subarray(0, 2));
  const sweeps = soundFile("sweeps.ogg");
  const page = sweeps.indexOf("OggS", sweeps.length / 2);
  const flac = stairs(9);
  const refusals = [
    [/Ogg.*ends too early/, ogg.subarray(0, -9)],
    [/Ogg.*checksum/, flipped(ogg, -9)],
    [/Ogg.*part is missing/, sweeps.subarray(0, page), sweeps.subarray(sweeps.indexOf("OggS", page + 1))],
    [/FLAC.*checksum/, flipped(flac, -25)],
    [/FLAC.*part is missing/, flac.subarray(0, -22), flac.subarray(-11)],
    [/FLAC.*ends too early/, flac.subarray(0, -1)],
    [/too long.*1000000000 samples/, stairs(31_000)],
    [/MP3.*ends too early/, mp3.subarray(0, -9)],
    [/MP3.*breaks off at 0\.\d s/, Buffer.from(mp3).fill(0, 1200, 1600)],
    [/MP3.*breaks off at 0\.5 s/, Buffer.from(mp3).fill(0xff, lastFrame + 4, lastFrame + 9)],
    [/MP3.*sample rate/, mp3, soundFile("sweeps.mp3")],
    [/MP3.*no sound follows/, id3Tag(mp3)],
  ];
  for (const [reason, ...parts] of refusals) assert.throws(() => decode(...parts), reason);
  assert.match(decode(flipped(mp3, -9)).warnings[0], "changed since it was encoded");
  assert.match(decode(mp3.subarray(300, -9)).warnings[0], "middle of a frame");
});

test("whatever is cut off or changed, a file gives finite samples or a reason", () => {
  const check = (file, place, cut) => {
    const at = place % file.length;
    let samples;
    try {
      samples = decode(cut ? file.subarray(0, at) : flipped(file, at));
    } catch ({ message }) {
      return assert.match(message, /Export it/);
    }
    assert.ok(samples.left.every(Number.isFinite));
    assert.not.ok(file === ogg || file === oga, "each byte of Ogg is under a checksum");
  };
  const [files, before] = [[ogg, mp3, oga, stairs(2)], decode(mp3)];
  fc.assert(fc.property(fc.constantFrom(...files), fc.nat(), fc.boolean(), check), { seed: 1, numRuns: 400 });
  assert.equal(decode(mp3), before);
});

test("a format that does not play is refused by its name", () => {
  const names = {
    Opus: Buffer.from(ogg).fill("OpusHead", 28, 36),
    M4A: "\0\0\0\x1cftypM4A ",
    AAC: "\xff\xf1\x50\x80",
    MIDI: "MThd",
    "tracker module \\(XM": "Extended Module: ",
    "tracker module \\(MOD": `${" ".repeat(1080)}M.K.`,
    "not a WAV, Ogg Vorbis, MP3 or FLAC": "",
  };
  for (const [name, start] of Object.entries(names)) {
    assert.throws(() => decode(Buffer.from(start, "latin1")), new RegExp(`this is .*${name}.*Export it as`));
  }
});

test("each format loads in the middle of a frame, whatever its name, and a file takes another's place", async () => {
  const game = await luaGame({
    files: { "sfx.old/a.ogg": Buffer.concat([ogg, ID3V1]), "b.wav": mp3, c: oga, "cut.ogg": ogg.subarray(0, -9) },
    main: 'engine.on_start(function() for _, p in ipairs{"sfx.old/a.ogg", "b.wav", "c"} do print(audio.load(p).duration) end end)',
  });
  assert.equal(game.step(), ["0.5", "0.5", "0.02"]);
  await game.refuses('audio.load("cut.ogg")', /Cannot load "cut.ogg".*ends too early/);
  await game.edit("c", flipped(mp3, -9));
  assert.match(game.takeLog()[0], '"c" may be damaged');
  assert.is(game.ask('audio.load("c").duration'), "0.5");
});

test.run();
