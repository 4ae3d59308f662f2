// Seeded input of every kind, and what a frame showed, sounded and logged.
import { crc32 } from "node:zlib";
import { loadGame } from "trestle-engine";
import { seeded } from "../support/seeded.js";

const KEYS = ["left", "right", "up", "down", "space", "a", "s"];

/** The same name gives the same events. */
export function inputOf(name, keys = KEYS) {
  const { below, pick } = seeded(name);
  const down = () => below(2) === 0;
  const kinds = [
    ...Array(4).fill(() => ({ type: "key", key: pick(keys), down: down() })),
    () => ({ type: "text", text: pick(KEYS) }),
    () => ({ type: "mouseMove", x: below(320), y: below(240) }),
    () => ({ type: "mouseButton", button: "left", down: down() }),
    () => ({ type: "mouseWheel", delta: below(5) }),
    () => ({ type: "gamepadButton", gamepad: 0, button: "a", down: down() }),
    () => ({ type: "gamepadAxis", gamepad: 0, axis: "left_x", value: below(3) - 1 }),
  ];
  return Array.from({ length: below(3) }, () => pick(kinds)());
}

export async function playerOf(root, options) {
  const log = [];
  const host = await loadGame(root, {
    allowPlugins: true,
    limits: { timeMs: 60_000 },
    onLog: ({ message }) => log.push(message),
    onError: ({ stack }) => log.push(`ERROR ${stack}`),
    ...options,
  });
  /** All that an embedder sees without running anything. */
  const look = () => {
    const { callbacks, handles, errors } = host.stats();
    const { frame, quitting } = host;
    return { frame, quitting, pixels: crc32(host.screen.pixels), sound: crc32(host.sound), callbacks, handles, errors };
  };
  return {
    host,
    look,
    play(events) {
      log.length = 0;
      for (const event of events) host.input(event);
      host.step();
      return { ...look(), log: log.splice(0) };
    },
  };
}
