// The rules: the title, the demo, a round and its end; waves, lives and the score.
import * as engine from "engine";
import { events, files, input, random, services, world } from "engine";

const LIVES = 3;
/** In seconds. */
const [TITLE_TIME, DEMO_TIME, GAME_OVER_TIME, CRASH_TIME] = [5, 25, 8, 1.5];

// The page's State tab shows this as the game runs.
const state = engine.state({
  /** @type {"title" | "demo" | "play" | "over"} The plane flies itself in the first two. */
  mode: "title",
  modeStart: 0,
  score: 0,
  best: files.load("best", 0),
  isRecord: false,
  lives: LIVES,
  wave: 0,
  waveStart: 0,
  /** @type {{ at: number, kind: string, y: number }[]} Enemies still to come, the earliest first. */
  queue: [],
  /** @type {number | null} When the plane went down, while it is down. */
  crashedAt: null,
});

/** @param {typeof state.mode} mode */
function enter(mode) {
  state.mode = mode;
  state.modeStart = engine.time();
}

/** @param {"title" | "play"} mode */
function startRound(mode) {
  enter(mode);
  Object.assign(state, { score: 0, isRecord: false, lives: LIVES, queue: [], crashedAt: null });
  // The demo skips the gentle waves.
  startWave(mode === "play" ? 1 : 4);
  events.emit("round_started", { demo: mode !== "play" });
}

function endRound() {
  enter("over");
  state.isRecord = state.score > state.best;
  if (!state.isRecord) return;
  state.best = state.score;
  files.save("best", state.best);
}

/** @param {number} wave */
function startWave(wave) {
  state.wave = wave;
  state.waveStart = engine.time();
  const gap = Math.max(2.6 - wave * 0.3, 1);
  for (let group = 0; group < 4 + wave; group++) {
    const at = state.waveStart + 1 + group * gap;
    const y = random.integer(46, 150);
    if (group % 4 === 3) {
      state.queue.push({ at, kind: "blimp", y });
    } else if (group % 4 === 1) {
      for (let i = 0; i < Math.min(wave, 5); i++)
        state.queue.push({ at: at + i * 0.4, kind: "wasp", y: random.integer(30, 180) });
    } else {
      for (let i = 0; i < 6; i++) state.queue.push({ at: at + i * 0.36, kind: "bat", y });
    }
  }
  state.queue.sort((a, b) => a.at - b.at);
}

function sendEnemies() {
  while (state.queue.length > 0 && state.queue[0].at <= engine.time()) {
    const [{ kind, y }] = state.queue.splice(0, 1);
    services.call("spawn_enemy", { kind, y, pace: 0.92 + state.wave * 0.08 });
  }
  if (state.queue.length === 0 && world.count("enemy") === 0) startWave(state.wave + 1);
}

function afterCrash() {
  state.crashedAt = null;
  if (state.lives > 0) events.emit("next_life");
  else if (state.mode === "play") endRound();
  else startRound("title");
}

function wantsToStart() {
  const buttons = input.gamepadPressed("a") || input.gamepadPressed("start");
  return input.pressed("space") || input.pressed("enter") || input.mousePressed() || buttons;
}

engine.onStart(() => startRound("title"));

engine.onUpdate(() => {
  const { mode } = state;
  const seconds = engine.time() - state.modeStart;
  // After the last life, a finger that is still tapping "fire" must not skip the score.
  const mayStart = mode === "over" ? seconds > 1 : mode !== "play";
  if (mayStart && wantsToStart()) startRound("play");
  else if (mode === "title" && seconds > TITLE_TIME) enter("demo");
  else if (mode === "demo" && seconds > DEMO_TIME) startRound("title");
  else if (mode === "over" && seconds > GAME_OVER_TIME) startRound("title");

  if (state.crashedAt !== null && engine.time() - state.crashedAt > CRASH_TIME) afterCrash();
  if (state.mode !== "over") sendEnemies();
});

/** @param {{ points: number }} event */
function score({ points }) {
  if (state.mode !== "over") state.score += points;
}
events.on("enemy_destroyed", score);
events.on("star_caught", score);

events.on("player_crashed", () => {
  state.lives--;
  state.crashedAt = engine.time();
});

services.provide("status", () => {
  const { mode, score, best, isRecord, lives, wave } = state;
  const [modeSeconds, waveSeconds] = [engine.time() - state.modeStart, engine.time() - state.waveStart];
  return { mode, score, best, isRecord, lives, wave, modeSeconds, waveSeconds };
});
