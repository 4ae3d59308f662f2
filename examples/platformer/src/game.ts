import { audio, drawing, events, isPaused, pause, resume, timers } from "engine";
import { controls } from "./controls";
import { Level } from "./level";
import { Menu } from "./menu";

const LEVELS = ["levels/meadow.tmx", "levels/cave.tmx"];

export class Game {
  private level!: Level;
  private number = 0;
  /** From the levels that are done. */
  private coins = 0;
  private menu: Menu | undefined;

  begin(): void {
    this.coins = 0;
    this.enter(0);
  }

  enter(number = this.number): void {
    this.level?.end();
    this.number = number;
    this.level = new Level(LEVELS[number]);
    this.closeMenu();
    events.emit("level_entered", this.level.map.properties.title);
  }

  /** After a save in Tiled: the new level, with the fox where it stood. */
  rebuild(): void {
    const { x, y } = this.level.hero.body;
    this.enter();
    Object.assign(this.level.hero.body, { x, y });
  }

  update(dt: number): void {
    if (this.menu) {
      if (controls.pause.pressed && !this.level.hero.fate) this.closeMenu();
      else this.menu.update();
    } else if (isPaused()) return;
    else if (controls.pause.pressed) this.openPauseMenu();
    else {
      this.level.update(dt);
      if (this.level.hero.fate) void this.endLevel();
    }
  }

  draw(): void {
    const { hero, map } = this.level;
    this.level.draw();
    drawing.fillRect(0, 0, drawing.width(), 13, 0x2b1d33, 0.6);
    drawing.text(map.properties.title, 4, 3);
    drawing.text(`Coins ${this.coins + hero.coins}`, drawing.width() - 4, 3, 0xffd83d, { align: "right" });
    if (hero.reading) this.drawNote(hero.reading);
    this.menu?.draw();
  }

  private drawNote(text: string): void {
    const [middle, options] = [drawing.width() / 2, { width: 170, align: "center" } as const];
    const { width, height } = drawing.measureText(text, options);
    drawing.fillRect(middle - width / 2 - 6, 24, width + 12, height + 8, 0x2b1d33, 0.85);
    drawing.text(text, middle, 30, 0xfff1d0, options);
  }

  private async endLevel(): Promise<void> {
    const { fate, coins } = this.level.hero;
    pause();
    audio.tone(fate === "hurt" ? 440 : 330, 0.5, { slideTo: fate === "hurt" ? 55 : 1320, fade: true, volume: 0.15 });
    await timers.wait(0.7);
    if (fate === "hurt") this.enter();
    else if (this.number + 1 < LEVELS.length) {
      this.coins += coins;
      this.enter(this.number + 1);
    } else {
      this.menu = new Menu("Home at last!", [["Play again", () => this.begin()]]);
      events.emit("game_won", this.coins + coins);
    }
  }

  private openPauseMenu(): void {
    pause();
    this.menu = new Menu("Paused", [
      ["Go on", () => this.closeMenu()],
      ["Start this level again", () => this.enter()],
    ]);
  }

  private closeMenu(): void {
    this.menu = undefined;
    resume();
  }
}
