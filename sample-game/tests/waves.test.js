// The rules of a round. Run these with `trestle test sample-game`.
import { events, files, services, testing } from "engine";

const status = () => services.call("status");

function startRound() {
  testing.press("space");
  testing.step();
}

testing.test("the title gives way to the demo, which scores by itself", () => {
  testing.stepUntil(() => status().mode === "demo");
  testing.stepUntil(() => status().score > 0);
  testing.assertEqual(files.listSaves(), []);
});

testing.test("the first wave is bats, a wasp and a blimp", () => {
  /** @type {Record<string, number>} */
  const sent = {};
  testing.fakeService("spawn_enemy", ({ kind }) => {
    sent[kind] = (sent[kind] ?? 0) + 1;
    return 0;
  });
  startRound();
  testing.stepUntil(() => status().wave === 2);
  testing.assertEqual(sent, { bat: 18, wasp: 1, blimp: 1 });
});

testing.test("the third crash ends the round, and the best score is saved", () => {
  startRound();
  events.emit("star_caught", { x: 0, y: 0, points: 250 });
  for (const lives of [2, 1, 0]) {
    events.emit("player_crashed", { x: 0, y: 0 });
    testing.step(100);
    testing.assertEqual([status().lives, status().mode], [lives, lives > 0 ? "play" : "over"]);
  }
  testing.assertEqual(files.load("best"), 250);
});

testing.test("a recorded round plays through to game over", () => {
  testing.replay("tests/play-through.json");
  const { mode, score, lives } = status();
  testing.assertEqual({ mode, score, lives }, { mode: "over", score: 970, lives: 0 });
  testing.assertScreen("tests/game-over.png");
});
