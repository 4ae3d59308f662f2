// Errors, shown over the running game until they are mended.
import type { Problem } from "../protocol.js";
import { onPress } from "./actions.js";
import { byId, element, setText } from "./dom.js";

const MAX_SHOWN = 5;
const KINDS = { error: "Error", time: "Time limit", fuel: "Fuel limit", memory: "Memory limit", crash: "Crash" };

/** Gives the buttons that go under an error. */
export type ProblemActions = (problem: Problem) => HTMLElement[];

export class Overlay {
  private readonly root = byId("overlay");
  private readonly list = byId("problems");
  private readonly toggle = byId("overlay-toggle");
  private shown = "";
  private total = 0;
  private counts: HTMLElement[] = [];

  constructor(private readonly actionsFor: ProblemActions = () => []) {
    onPress(this.toggle, () => this.fold(!this.list.hidden));
    addEventListener("keydown", ({ code }) => code === "Escape" && this.fold(true));
  }

  show(problems: readonly Problem[]): void {
    const first = problems.slice(0, MAX_SHOWN);
    const key = JSON.stringify([problems.length, first.map((problem) => ({ ...problem, count: 0 }))]);
    if (key !== this.shown) {
      this.shown = key;
      this.total = problems.length;
      this.counts = first.map(() => element("span", "count"));
      this.list.replaceChildren(
        ...first.map((problem, index) => card(problem, this.counts[index] as HTMLElement, this.actionsFor(problem))),
      );
      if (problems.length > MAX_SHOWN) this.list.append(element("p", "more", `${problems.length - MAX_SHOWN} more`));
      this.root.hidden = problems.length === 0;
      this.fold(false);
    }
    first.forEach(({ count }, index) => {
      setText(this.counts[index] as HTMLElement, count > 1 ? `${count.toLocaleString("en")} times` : "");
    });
  }

  private fold(folded: boolean): void {
    this.list.hidden = folded;
    this.toggle.ariaExpanded = String(!folded);
    setText(this.toggle, folded ? `Show ${this.total} ${this.total === 1 ? "error" : "errors"}` : "Hide");
  }
}

function card(problem: Problem, count: HTMLElement, actions: HTMLElement[]): HTMLElement {
  const kind = element("span", "kind", problem.rejectedSave ? "Not reloaded" : KINDS[problem.kind]);
  const lines = problem.excerpt.map(({ line, text }) =>
    element("div", line === problem.line ? "line at" : "line", element("span", "number", String(line)), text),
  );
  return element(
    "article",
    "problem",
    element("header", "", kind, element("span", "place", problem.place), count),
    element("p", "message", problem.message),
    element("pre", "excerpt", ...lines),
    element("pre", "stack", problem.stack.join("\n")),
    element("footer", "", consequence(problem)),
    element("div", "actions", ...actions),
  );
}

function consequence({ rejectedSave, kind, script }: Problem): string {
  if (rejectedSave) return "The game runs on without this change. Save again to retry.";
  return kind === "error" ? "" : `${script} has been stopped. The rest of the game runs on.`;
}
