import { audio, drawing } from "engine";
import { controls } from "./controls";

export class Menu {
  private chosen = 0;

  constructor(
    private readonly title: string,
    private readonly items: [label: string, action: () => void][],
  ) {}

  update(): void {
    const step = Number(controls.down.pressed) - Number(controls.up.pressed);
    if (step !== 0) audio.tone(660, 0.04, { volume: 0.1 });
    this.chosen = (this.chosen + step + this.items.length) % this.items.length;
    if (controls.jump.pressed) this.items[this.chosen][1]();
  }

  draw(): void {
    const middle = drawing.width() / 2;
    drawing.fillRect(0, 0, drawing.width(), drawing.height(), 0x2b1d33, 0.7);
    drawing.text(this.title, middle, 52, 0xffffff, { align: "center", scale: 2 });
    for (const [index, [label]] of this.items.entries()) {
      const [y, isChosen] = [88 + index * 16, index === this.chosen];
      drawing.text(label, middle, y, isChosen ? 0xffd83d : 0xd5dcea, { align: "center" });
      const left = middle - drawing.textWidth(label) / 2 - 12;
      if (isChosen) drawing.fillPolygon([left, y - 1, left + 6, y + 4, left, y + 8], 0xffd83d);
    }
  }
}
