import { files, onDraw, onStart, onUpdate } from "engine";
import { Game } from "./src/game";

const game = new Game();

onStart(() => game.begin());
onUpdate((dt) => game.update(dt));
onDraw(() => game.draw());
files.onChange("levels", () => game.rebuild());
