// Day and night, and a lantern on the Lua mod's mill. Change DAY_SECONDS or a colour, and save.
import { events, onUpdate, scene } from "engine";

const DAY_SECONDS = 30;
const NOON = 0x8ec8f0;
const MIDNIGHT = 0x101838;

const lantern = scene.light({ name: "lantern", parent: scene.find("mill"), position: [1.2, 1.4, 2] }, 0xffb45a);

/** In days, from noon. */
let time = 0;
let isNight = false;

function mix(from: number, to: number, share: number): number {
  const channel = (shift: number): number =>
    Math.round(((from >> shift) & 255) * (1 - share) + ((to >> shift) & 255) * share) << shift;
  return channel(16) | channel(8) | channel(0);
}

onUpdate((dt) => {
  time += dt / DAY_SECONDS;
  scene.daylight = (1 + Math.cos(time * 2 * Math.PI)) / 2;
  scene.sky = mix(MIDNIGHT, NOON, scene.daylight);

  if (isNight === scene.daylight < 0.25) return;
  isNight = !isNight;
  lantern.intensity = isNight ? 12 : 0;
  events.emit(isNight ? "dusk" : "dawn");
});
