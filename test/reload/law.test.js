// The law of reloading: a game that gets harmless edits cannot be told from one that gets none.
// LAW_SEED=N plays other games, with other edits.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, projectRoot, writeFiles } from "../support/folders.js";
import { seeded } from "../support/seeded.js";
import { EditedFile } from "./harmless-edits.js";

const SEED = Number(process.env.LAW_SEED ?? 1);
/** "rerun" shows its difference early. */
const [FRAMES, RERUN_FRAMES] = [480, 150];
const FRAMES_PER_SAVE = 15;
const KEYS = ["left", "right", "up", "down", "space"];
const EDITABLE = /^(?!.*(test|config)).*\.(lua|py|js|ts|json|txt)$/;

/** Gives what each frame showed, sounded and logged. `beforeFrame` gets the host. */
async function play(root, reload, length, beforeFrame = () => undefined) {
  const [log, frames, player] = [[], [], seeded(`input ${SEED}`)];
  const host = await loadGame(root, {
    seed: SEED,
    reload,
    limits: { timeMs: 60_000 },
    onLog: ({ message }) => log.push(message),
    onError: ({ stack }) => log.push(`ERROR ${stack}`),
  });
  try {
    while (host.frame < length) {
      await beforeFrame(host);
      if (player.below(6) === 0) host.input({ type: "key", key: player.pick(KEYS), down: player.below(2) === 0 });
      host.step();
      frames.push({ pixels: crc32(host.screen.pixels), sound: crc32(host.sound), log: log.splice(0) });
    }
  } finally {
    host.dispose();
  }
  return frames;
}

/** Plays a copy of the game while its files are edited. Gives its frames, and each save with what came of it. */
async function playEdited(source, reload, length) {
  const [root, random, saves] = [folderWith(), seeded(`edits ${SEED}`), []];
  cpSync(source, root, { recursive: true });
  const files = readdirSync(root, { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => EDITABLE.test(path) && !path.startsWith("."))
    .sort()
    .map((path) => new EditedFile(path, readFileSync(join(root, path), "utf8"), random));
  const edit = (file, count) => {
    const kinds = Array.from({ length: count }, () => file.edit());
    writeFiles(root, { [file.path]: file.text });
    return kinds.join(", ");
  };
  // So that what the first load saw is taken out too.
  for (const file of files) edit(file, 3);
  const frames = await play(root, reload, length, async (host) => {
    if (random.below(FRAMES_PER_SAVE) > 0) return;
    const file = random.pick(files);
    const what = `${edit(file, 1 + random.below(2))} in ${file.path}`;
    saves.push({ frame: host.frame, what, ...(await host.reload(file.path)) });
  });
  return { frames, saves };
}

const firstDifference = (a, b) => a.findIndex((frame, index) => JSON.stringify(frame) !== JSON.stringify(b[index]));
const describe = ({ frame, what, report }) => [`${what}, before frame ${frame}.`, ...(report?.notes ?? [])].join(" ");

const OBJECT_GAMES = ["dungeon", "farm", "orbit", "towers"].map((name) => `test/reload/fixtures/${name}`);
const TEMPLATES = ["lua", "python", "js", "ts"].map((language) => `templates/${language}`);

for (const game of ["sample-game", "examples/platformer", ...TEMPLATES, ...OBJECT_GAMES]) {
  const source = join(projectRoot, game);
  let unedited;
  /** Under the other rule, which also shows that a game plays the same under both. */
  const playUnedited = () => (unedited ??= play(source, "rerun", FRAMES));

  test(`${game}: harmless edits change no frame, no sound and no line of the log`, async () => {
    const expected = await playUnedited();
    assert.not.match(expected.flatMap(({ log }) => log).join("\n"), "ERROR");
    for (const aspect of ["pixels", "sound"])
      assert.ok(new Set(expected.map((frame) => frame[aspect])).size > 5, aspect);

    const { frames, saves } = await playEdited(source, "keep", FRAMES);
    assert.ok(saves.length > 15);
    for (const save of saves) assert.ok(save.ok, `${describe(save)}: ${save.error?.stack}`);
    const at = firstDifference(frames, expected);
    const suspects = saves.filter(({ frame }) => frame <= at).map(describe);
    assert.equal(frames[at], expected[at], `frame ${at} differs, after:\n${suspects.slice(-5).join("\n")}`);
    for (const save of saves) assert.equal(save.report?.notes ?? [], [], describe(save));
  });

  if (!OBJECT_GAMES.includes(game)) continue;
  test(`${game}: the same edits do change it under "rerun"`, async () => {
    const { frames, saves } = await playEdited(source, "rerun", RERUN_FRAMES);
    assert.ok(firstDifference(frames, await playUnedited()) >= saves[0].frame);
  });
}

test.run();
