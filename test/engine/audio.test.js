import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodeWav } from "../../dist/src/engine/audio/encode-wav.js";
import { sineOfTurns } from "../../dist/src/engine/sine.js";
import { luaGame } from "./support.js";

const wav = (samples, channels = 1, rate = 44_100) => encodeWav([Float32Array.from(samples)], channels, rate);
const game = await luaGame({
  main: 'ramp, slow, stereo = audio.load("ramp.wav"), audio.load("slow.wav"), audio.load("stereo.wav")',
  files: {
    "ramp.wav": wav([0.25, 0.5, 0.75]),
    "slow.wav": wav([0, 0.5], 1, 22_050),
    "stereo.wav": wav([0.5, -0.25], 2),
  },
});

/** The left channel of the next frames. */
function listen({ host, step }, frames = 1) {
  return Array.from({ length: frames }, () => {
    step();
    return [...host.sound.filter((_, at) => at % 2 === 0)];
  }).flat();
}

const BEGINNINGS = {
  "audio.play(ramp)": [0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 0, 0],
  "audio.play(stereo, {volume = 0.5})": [0.25, -0.125, 0, 0],
  "audio.play(ramp, {pan = 0.5})": [0.125, 0.25, 0.25, 0.5],
  "audio.play(ramp):set_pan(-9)": [0.25, 0, 0.5, 0],
  "audio.play(ramp, {pitch = 2})": [0.25, 0.25, 0.75, 0.75, 0, 0],
  "audio.play(slow)": [0, 0, 0.25, 0.25, 0.5, 0.5],
  "audio.play(ramp); audio.play(ramp)": [0.5, 0.5, 1, 1, 1, 1],
  "audio.play(ramp):stop()": [0, 0],
  "audio.play(ramp):seek(2 / 44100)": [0.75, 0.75, 0, 0],
  "audio.play(slow):seek(1 / 22050)": [0.5, 0.5],
  "audio.play(ramp):seek(1e308)": [0, 0],
};
for (const [code, expected] of Object.entries(BEGINNINGS)) {
  test(code, () => {
    game.run(code);
    game.step();
    assert.equal([...game.host.sound.subarray(0, expected.length)], expected);
  });
}

test("a loop has no seam, and a voice that has ended is harmless and holds nothing", () => {
  const { handles } = game.host.stats();
  game.run("voice = audio.play(ramp, {loop = true})");
  assert.ok(listen(game, 3).every((sample, at) => sample === [0.25, 0.5, 0.75][at % 3]));
  game.run("voice:set_loop(false)");
  assert.is(game.ask("voice.playing"), "true");
  game.step();
  game.run("voice:set_volume(1); voice:set_pitch(2); voice:stop()");
  assert.equal([game.ask("voice.playing"), game.host.stats().handles], ["false", handles]);
});

test("a voice pauses, resumes and tells its position, which is 0 once it has ended", () => {
  game.run("voice = audio.play(ramp, {loop = true}); voice:seek(4 / 44100); voice:pause()");
  assert.not.ok(listen(game, 2).some(Boolean));
  assert.is(game.ask("voice.playing, voice.paused, voice.position * 44100"), "true true 1.0");
  game.run("voice:resume()");
  assert.equal(listen(game).slice(0, 3), [0.5, 0.75, 0.25]);
  assert.is(game.ask("voice.paused, voice.position * 44100"), "false 1.0");
  game.run("voice:stop(); voice:pause(); voice:seek(1); voice:resume()");
  assert.is(game.ask("voice.paused, voice.position"), "false 0.0");
});

test("a tone that is sought sounds as one that played that far", () => {
  const tone = 'voice = audio.tone(200, 0.1, {waveform = "sine", slide_to = 900, fade = true})';
  game.run(tone);
  const played = listen(game, 6).slice(2205);
  game.run(`${tone}; voice:seek(0.05)`);
  assert.ok(listen(game, 3).every((sample, at) => Math.abs(sample - played[at]) < 1e-6));
  assert.is(game.ask("voice.playing"), "false");
});

test("a pitch of 0 is silence, for a sound and for a tone", () => {
  game.run("voice = audio.play(ramp, {pitch = 0}); audio.tone(440, 0.02):set_pitch(0); audio.tone(0, 0.02)");
  assert.not.ok(listen(game, 2).some(Boolean));
  game.run("voice:set_pitch(1)");
  assert.equal(listen(game).slice(0, 4), [0.25, 0.5, 0.75, 0]);
});

test("a tone has its pitch and length in each waveform", () => {
  const rises = (samples) => samples.filter((sample, at) => sample > 0 && samples[at - 1] <= 0).length;
  for (const waveform of ["square", "triangle", "saw", "sine"]) {
    game.run(`audio.tone(440, 0.5, {waveform = "${waveform}", volume = 1})`);
    const samples = listen(game, 31);
    assert.equal([rises(samples), samples.findLastIndex(Boolean)], [220, 22_049], waveform);
    assert.ok(Math.max(...samples) > 0.99);
  }
  game.run("audio.tone(200, 0.5, {slide_to = 600, fade = true})");
  const slide = listen(game, 30);
  assert.ok(Math.abs(rises(slide) - 200) <= 1 && Math.abs(Math.abs(slide[11_025]) - 0.125) < 1e-3);
  game.run('audio.tone(2000, 0.1, {waveform = "noise"})');
  assert.ok(new Set(listen(game, 6)).size > 1000);
});

test("our sine is as good as the engine's own", () => {
  for (let turns = -3; turns < 3; turns += 1 / 64) {
    assert.ok(Math.abs(sineOfTurns(turns) - Math.sin(turns * 2 * Math.PI)) < 1e-14);
  }
});

test("a stream adds to the mix under the game's volume, and too much of it is an error", () => {
  game.run("audio.set_volume(0.5); s = audio.stream(function(count) asked = count; return {1, 0/0, -0.5, 9} end)");
  game.step();
  assert.equal(
    [game.ask("asked, audio.volume()"), ...game.host.sound.subarray(0, 5)],
    ["735 0.5", 0.5, 0, -0.25, 1, 0],
  );
  game.run("audio.set_volume(1); s:cancel(); s = audio.stream(function() return {('x'):rep(1471):byte(1, -1)} end)");
  game.host.step();
  game.run("s:cancel()");
  assert.match(game.errors.pop().message, /more than two numbers/);
});

test("a second has exactly SAMPLE_RATE samples at any frame rate", async () => {
  for (const stepsPerSecond of [1, 144, 997]) {
    const timed = await luaGame({ stepsPerSecond });
    assert.is(String(listen(timed, stepsPerSecond).length), timed.ask("audio.SAMPLE_RATE"));
  }
});

test("voices have a limit, end with their script, and refuse bad numbers", async () => {
  const own = await luaGame({ main: "for i = 1, 256 do audio.tone(440, 100) end" });
  await own.refuses("audio.tone(440, 1)", /more than 256 voices/);
  await game.refuses("audio.play(ramp, {volume = 0/0})", /volume expected a finite number/);
  await game.refuses("audio.play(ramp):seek(-1)", /"seconds".*from 0 up/);
  await game.refuses("audio.tone(440, -1)", /from 0 up/);
  own.host.unload("main.lua");
  assert.not.ok(listen(own).some(Boolean));
});

test("a sound reloads in place, under a voice that is playing it", async () => {
  game.run("voice = audio.play(ramp, {loop = true})");
  game.step();
  await game.edit("ramp.wav", wav([-0.5]));
  assert.match((await game.save("ramp.wav", "RIFF")).error.message, /Cannot load "ramp.wav"/);
  assert.equal(
    [listen(game)[0], game.ask('ramp == audio.load("ramp.wav"), ramp.duration * 44100')],
    [-0.5, "true 1.0"],
  );
  game.run("voice:stop()");
});

test.run();
