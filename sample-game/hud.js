// Everything in words: the title, the score and the end of a round. It asks waves.js what to show.
import * as engine from "engine";
import { bitmaps, drawing, services } from "engine";

const [INK, CREAM, GOLD, LILAC, RED] = [0x1a1030, 0xfff2d8, 0xffd83d, 0xc9a8f0, 0xff5a5f];
const MIDDLE = drawing.width() / 2;

const logo = bitmaps.load("art/logo.png");

/**
 * What the service "status" answers.
 * @typedef {{ mode: string, score: number, best: number, isRecord: boolean, lives: number, wave: number,
 *   modeSeconds: number, waveSeconds: number }} Status
 */

/**
 * Text with a shadow, which can be read against any sky.
 * @param {string} text
 * @param {number} x
 * @param {number} y
 * @param {number} color
 * @param {Partial<engine.TextOptions>} options
 */
function label(text, x, y, color, options = { align: "center" }) {
  const depth = options.scale ?? 1;
  drawing.text(text, x + depth, y + depth, INK, options);
  drawing.text(text, x, y, color, options);
}

/** @param {number} score */
function digits(score) {
  return String(score).padStart(6, "0");
}

/** @param {string} text */
function prompt(text) {
  drawing.fillRect(0, 225, drawing.width(), 15, INK, 0.85);
  drawing.text(text, 6, 229, GOLD, { alpha: 0.9 + 0.3 * Math.cos(engine.time() * 5) });
  drawing.text("←↑↓→ fly · Space fires", drawing.width() - 6, 229, LILAC, { align: "right" });
}

/** @param {Status} status */
function drawTitle({ best, modeSeconds }) {
  const drop = Math.max(1 - modeSeconds * 2, 0) ** 3 * 90;
  drawing.bitmap(logo, MIDDLE - logo.width / 2, 28 - drop + Math.sin(engine.time() * 2) * 2);
  if (best > 0) label(`BEST ${digits(best)}`, MIDDLE, 8, LILAC);
}

/** @param {Status} status */
function drawScore({ score, best, lives, wave }) {
  label(digits(score), 6, 6, CREAM, { scale: 2 });
  label(`BEST ${digits(best)}`, MIDDLE, 6, LILAC);
  label(`WAVE ${wave}`, drawing.width() - 6, 6, GOLD, { align: "right" });
  label("♥".repeat(lives), drawing.width() - 6, 17, RED, { align: "right" });
}

/** @param {Status} status */
function drawGameOver({ score, best, isRecord, modeSeconds }) {
  const alpha = Math.min(modeSeconds * 2, 1);
  drawing.fillRect(0, 0, drawing.width(), drawing.height(), INK, alpha * 0.6);
  label("GAME OVER", MIDDLE, 66, RED, { align: "center", scale: 4, alpha });
  label(digits(score), MIDDLE, 110, CREAM, { align: "center", scale: 2, alpha });
  label(isRecord ? "A NEW BEST!" : `BEST ${digits(best)}`, MIDDLE, 134, GOLD, { align: "center", alpha });
}

engine.onDraw(() => {
  /** @type {Status} */
  const status = services.call("status");
  const { mode, wave, waveSeconds } = status;
  if (mode === "title") drawTitle(status);
  else if (mode === "over") drawGameOver(status);
  else drawScore(status);

  if (mode !== "play") prompt(mode === "demo" ? "DEMO · PRESS SPACE TO PLAY" : "PRESS SPACE TO PLAY");
  else if (waveSeconds < 2)
    label(`WAVE ${wave}`, MIDDLE, 60, GOLD, { align: "center", scale: 3, alpha: 4 - waveSeconds * 2 });
});
