// Tells the world's camera from those of a HUD and of layers of scenery: under it, things are drawn where entities are.
import type { Rect } from "../../engine/generated/api.js";

/** How many of the entities in view are looked for among what was drawn. */
const SAMPLE = 32;
/** Another part of the screen shows the world too if it has this share of the best one's evidence. */
const SPLIT_SHARE = 0.25;
/** Less may be chance. */
const LEAST_EVIDENCE = 0.08;
/** How alike the sizes count for an entity that has none. */
const SIZELESS = 0.7;

/** All in the screen's pixels. */
export interface Camera {
  /** Where the world's origin is. */
  readonly column: number;
  readonly row: number;
  readonly zoom: number;
  /** Around every clip that it was used with. */
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface Shot extends Camera {
  /** The x, y, width and height of each sprite and shape that was drawn under it. */
  readonly marks: number[];
}

type Size = Pick<Rect, "width" | "height">;

export function chooseCameras(shots: readonly Shot[], entities: readonly Rect[], screen: Size): Camera[] {
  const isPlain = ({ column, row, zoom }: Camera): boolean => column === 0 && row === 0 && zoom === 1;
  // Where the evidence is equal, or there is none, a HUD has the plain camera and scenery comes first.
  const likely = [...shots].reverse().sort((a, b) => Number(isPlain(a)) - Number(isPlain(b)));
  const ranked = likely.map((shot) => ({ shot, score: scoreOf(shot, entities) })).sort((a, b) => b.score - a.score);
  const best = ranked[0]?.score ?? 0;
  if (best < LEAST_EVIDENCE) {
    const { column = 0, row = 0, zoom = 1 } = likely[0] ?? {};
    return [{ column, row, zoom, left: 0, top: 0, right: screen.width, bottom: screen.height }];
  }
  const chosen: Camera[] = [];
  for (const { shot, score } of ranked) {
    const { marks, ...camera } = shot;
    if (score >= best * SPLIT_SHARE && chosen.every((other) => areApart(camera, other))) chosen.push(camera);
  }
  return chosen;
}

export function isInView({ column, row, zoom, left, top, right, bottom }: Camera, box: Rect): boolean {
  const [x, y] = [box.x * zoom + column, box.y * zoom + row];
  return x < right && y < bottom && x + box.width * zoom >= left && y + box.height * zoom >= top;
}

function areApart(a: Camera, b: Camera): boolean {
  return a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top;
}

/** About how many entities were drawn under it. */
function scoreOf(shot: Shot, entities: readonly Rect[]): number {
  const inView = shot.marks.length > 0 ? entities.filter((entity) => isInView(shot, entity)) : [];
  const stride = Math.ceil(inView.length / SAMPLE);
  let score = 0;
  for (let index = 0; index < inView.length; index += stride) score += bestMatch(inView[index] as Rect, shot.marks);
  return score * stride;
}

/** From 0 to 1: how much like the entity, in size and place, the likeliest mark is. */
function bestMatch({ x, y, width, height }: Rect, marks: readonly number[]): number {
  let best = 0;
  for (let at = 0; at < marks.length; at += 4) {
    const across = matchAlong(x, width, marks[at] as number, marks[at + 2] as number);
    const match = across > best ? across * matchAlong(y, height, marks[at + 1] as number, marks[at + 3] as number) : 0;
    if (match > best) best = match;
  }
  return best;
}

/** The same along one axis. */
function matchAlong(start: number, length: number, markStart: number, markLength: number): number {
  const apart = Math.abs(markStart + markLength / 2 - (start + length / 2));
  const reach = (markLength + length) / 2;
  if (!(apart <= reach)) return 0;
  // An entity with no size is at its sprite's corner, or in its middle.
  if (length === 0) return SIZELESS * (1 - Math.min(apart, reach - apart) / reach);
  // A sprite is often larger than its entity, and seldom much smaller.
  const likeness = markLength < length ? markLength / length : Math.sqrt(length / markLength);
  return likeness * (1 - apart / reach);
}
