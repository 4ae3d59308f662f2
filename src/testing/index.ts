// "trestle-engine/testing": what `engine.testing` gives a test file, for tests under any JavaScript runner.
export type { GamepadAxis, GamepadButton, Key, MouseButton } from "../engine/generated/api.js";
export { assertEqual, assertNear } from "./assertions.js";
export type { EmittedEvent, EngineCall } from "./history.js";
export { loadTestGame, type TestGame, type TestGameOptions } from "./test-game.js";
