// Each script's time a frame, as a figure and a graph, and its memory.
import { GRAPH_FRAMES, type Inspection } from "../../protocol.js";
import { byId, element, type Row, rowsIn, setText } from "../dom.js";

type ScriptReport = Inspection["scripts"][number];

const MEAN_FRAMES = 30;
/** A graph's top is never lower, so that noise in a cheap script does not look like trouble. */
const MIN_TOP_MS = 0.5;
const BADGES: Record<string, string> = { lua: "Lua", py: "Py", ts: "TS", mts: "TS" };

export class ScriptsView {
  /** The length of a frame. */
  budgetMs = 0;
  private readonly showRows = rowsIn(byId("scripts"), () => this.makeRow());

  show(scripts: readonly ScriptReport[]): void {
    const total = scripts.reduce((sum, { times }) => sum + recentMean(times), 0);
    this.showRows(scripts);
    setText(byId("budget"), `${total.toFixed(2)} of ${this.budgetMs.toFixed(1)} ms`);
    byId("budget").classList.toggle("over", total > this.budgetMs);
  }

  private makeRow(): Row<ScriptReport> {
    const badge = element("span", "badge");
    const name = element("span", "name");
    const time = element("span", "time");
    const memory = element("span", "memory");
    const graph = element("canvas", "graph");
    const root = element("div", "script", badge, name, memory, graph, time);
    const show = (script: ScriptReport): void => {
      root.dataset.language = script.language.toLowerCase();
      root.classList.toggle("stopped", !script.running);
      root.title = script.name;
      setText(badge, BADGES[(script.path ?? script.name).split(".").at(-1) ?? ""] ?? "JS");
      setText(name, script.name);
      setText(time, script.running ? `${recentMean(script.times).toFixed(2)} ms` : "stopped");
      setText(memory, `${(script.memoryBytes / 2 ** 20).toFixed(1)} MB`);
      drawGraph(graph, script.times);
    };
    return { root, show };
  }
}

function recentMean(history: readonly number[]): number {
  const recent = history.slice(-MEAN_FRAMES);
  return recent.reduce((sum, ms) => sum + ms, 0) / Math.max(recent.length, 1);
}

function drawGraph(canvas: HTMLCanvasElement, history: readonly number[]): void {
  const width = Math.round(canvas.clientWidth * devicePixelRatio);
  const height = Math.round(canvas.clientHeight * devicePixelRatio);
  if (width === 0) return;
  Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  const top = Math.max(MIN_TOP_MS, ...history);
  const xOf = (index: number): number => ((index + GRAPH_FRAMES - history.length) / (GRAPH_FRAMES - 1)) * width;
  context.strokeStyle = context.fillStyle = getComputedStyle(canvas).color;
  context.lineWidth = devicePixelRatio;
  context.lineJoin = "round";
  for (const [index, ms] of history.entries()) context.lineTo(xOf(index), 1 + (height - 2) * (1 - ms / top));
  context.stroke();
  context.lineTo(width, height);
  context.lineTo(xOf(0), height);
  context.globalAlpha = 0.18;
  context.fill();
}
