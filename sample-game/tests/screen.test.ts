// What the player sees. After a change that is meant, run `trestle test sample-game --update`.
import { testing } from "engine";

testing.test("the title looks as it should", () => {
  testing.step(60);
  testing.assertScreen("tests/title.png");
});

testing.test("the score has six digits, and each life is a heart", () => {
  const status = { mode: "play", score: 1250, best: 9000, lives: 2, wave: 3, modeSeconds: 9, waveSeconds: 9 };
  testing.fakeService("status", () => status);
  testing.step();
  const texts = new Set<string>(testing.calls("drawing.text").map(({ args }) => args[0]));
  testing.assertEqual([...texts], ["001250", "BEST 009000", "WAVE 3", "♥♥"]);
});
