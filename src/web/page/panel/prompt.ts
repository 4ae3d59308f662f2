// The prompt that runs code in a chosen script.
import { MAX_CODE_CHARACTERS } from "../../protocol.js";
import { byId } from "../dom.js";
import { recall, remember } from "../remembered.js";

const MAX_HISTORY = 50;
const MAX_ROWS = 8;

export class Prompt {
  private readonly script = byId<HTMLSelectElement>("prompt-script");
  private readonly code = byId<HTMLTextAreaElement>("prompt-code");
  private history = recall<string[]>("history", []);
  /** Past the end of the history is the draft. */
  private position = this.history.length;
  private draft = "";

  constructor(private readonly evaluate: (script: string, code: string) => void) {
    this.code.maxLength = MAX_CODE_CHARACTERS;
    this.code.addEventListener("keydown", (event) => this.onKey(event));
    this.code.addEventListener("input", () => this.setCode(this.code.value));
    this.script.addEventListener("change", () => this.focus());
  }

  focus(): void {
    this.code.focus();
  }

  offer(names: readonly string[]): void {
    const { options, value } = this.script;
    if (names.length === options.length && names.every((name, index) => options[index]?.value === name)) return;
    this.script.replaceChildren(...names.map((name) => new Option(name, name, false, name === value)));
  }

  private onKey(event: KeyboardEvent): void {
    const { value, selectionStart } = this.code;
    if (event.isComposing || event.shiftKey) return;
    if (event.key === "Enter") this.submit();
    else if (event.key === "Escape") this.code.blur();
    else if (event.key === "ArrowUp" && !value.slice(0, selectionStart).includes("\n")) this.browse(-1);
    else if (event.key === "ArrowDown" && !value.slice(selectionStart).includes("\n")) this.browse(1);
    else return;
    event.preventDefault();
  }

  private submit(): void {
    const code = this.code.value;
    if (!code.trim() || !this.script.value) return;
    this.evaluate(this.script.value, code);
    this.history = [...this.history.filter((earlier) => earlier !== code), code].slice(-MAX_HISTORY);
    this.position = this.history.length;
    remember("history", this.history);
    this.setCode("");
  }

  private browse(step: number): void {
    if (this.position === this.history.length) this.draft = this.code.value;
    this.position = Math.min(Math.max(this.position + step, 0), this.history.length);
    this.setCode(this.history[this.position] ?? this.draft);
  }

  private setCode(code: string): void {
    if (this.code.value !== code) this.code.value = code;
    this.code.rows = Math.min(code.split("\n").length, MAX_ROWS);
  }
}
