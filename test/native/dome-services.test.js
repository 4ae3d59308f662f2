// DOME's hooks, and its Core, Audio, Canvas, Bitmap and I/O services.
import { test as anyTest } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { failureOf } from "../support/game.js";
import { needing } from "../support/tools.js";
import { compile, listen, pitchOf, pluginGame } from "./plugins.js";

const test = needing(anyTest, "cc");

/** A game with a plugin whose init hook has this body. */
function domeGame(body, { before = "", ...options } = {}) {
  const source = `#include <math.h>\n#include <stdlib.h>\n#include "dome-abi.h"\n${before}
    int PLUGIN_onInit(GetApi get, Ctx given) { connect(get, given); ${body}
return SUCCESS; }`;
  return pluginGame({ plugin: compile(source, "-lm") }, {}, options);
}

async function logOf(body, options) {
  const game = await domeGame(body, options);
  game.host.dispose();
  return game.takeLog();
}

test("the hooks run in order, and one that fails ends the game", async () => {
  const hook = (name, result = "SUCCESS") => `int PLUGIN_${name}(Ctx c) { SAY("${name}\\n"); return ${result}; }`;
  const before = [
    hook("preUpdate"),
    hook("postUpdate"),
    hook("preDraw", "FAILURE"),
    hook("postDraw"),
    hook("onShutdown"),
  ];
  const { host, errors, takeLog } = await domeGame("", { before: before.join("\n") });
  host.step(3);
  assert.match(errors[0].message, /The plugin plugin\.\w+ failed in its pre-draw hook/);
  host.dispose();
  assert.equal(takeLog(), ["preUpdate", "postUpdate", "preDraw", "onShutdown"]);
  assert.match((await failureOf(() => domeGame("return FAILURE;"))).message, "failed in its init hook");
});

test("only version 0 of the six services exists", async () => {
  const body = `Vm vm = core->vm(ctx);
    SAY("%d %d %d %d", !get(CORE, 1), !get(6, 0), !get(-1, 0), core->context(vm) == ctx && wren->user_data(vm) == ctx);`;
  assert.equal(await logOf(body), ["1 1 1 1"]);
});

test("log is printf, with more arguments than there are registers", async () => {
  const body = String.raw`SAY("%s|%5.2f|%-4d|%#x|%c|%%|%lld|%zu|%e|%*d|%.3s|%Lg\n", "é", 3.14159, -7, 255, 'q', -(1LL << 62), (size_t)-1, 1e10, 3, 9, "abcdef", 2.5L);
    SAY("%g %d %g %g %g %g %g %g %g %g %d %d %d %d %d %g\n", 1., 2, 3., 4., 5., 6., 7., 8., 9., 10., 11, 12, 13, 14, -15, -16.);
    SAY("one "); SAY("line\ntwo\n");`;
  assert.equal(await logOf(body), [
    "é| 3.14|-7  |0xff|q|%|-4611686018427387904|18446744073709551615|1.000000e+10|  9|abc|2.5",
    "1 2 3 4 5 6 7 8 9 10 11 12 13 14 -15 -16",
    "one line",
    "two",
  ]);
});

test("a registration that DOME would refuse fails, and says why", async () => {
  const refusals = {
    'core->module(ctx, "graphics", "")': 'the name "graphics" is reserved',
    'core->module(ctx, "engine", "")': 'the name "engine" is taken',
    'core->module(ctx, "mine", "")': 'the name "mine" is taken',
    'core->module(ctx, "odd", "class A {\\n foreign f(a }")': 'line 2 of its source has the end where Wren expects ")"',
    'core->fn(ctx, "mine", "A.f(a, b)", nothing)': '"A.f(a, b)" is not a signature',
    'core->fn(ctx, "mine", "f()", nothing)': '"f()" is not a signature',
    'core->fn(ctx, "mien", "A.f()", nothing)': 'no module "mien". Did you mean "mine"?',
    'core->class(ctx, "mine", "A", NULL, NULL)': "the allocator of A is NULL",
    '(core->lock(ctx, "mine"), core->fn(ctx, "mine", "A.f()", nothing))': 'the module "mine" is locked',
  };
  const tries = Object.keys(refusals).map((call) => `if (${call} == FAILURE) SAY("%s\\n", core->error(ctx));`);
  const start = `Vm vm = core->vm(ctx); core->module(ctx, "mine", "class A {}");
    SAY("%d%d%d\\n", wren->has_module(vm, "mine"), wren->has_variable(vm, "mine", "A"), wren->has_variable(vm, "mine", "B"));`;
  const [found, ...log] = await logOf(start + tries.join("\n"), { before: "void nothing(Vm vm) {}" });
  assert.is(found, "110");
  for (const [index, message] of Object.values(refusals).entries()) {
    assert.match(log[2 * index], /^plugin\.\w+: register\w+ failed: /);
    assert.match(log[2 * index + 1], message);
  }
});

test("a channel is mixed in DOME's audible states, and finishes once", async () => {
  const before = `static Ref ref; static int frame; static double now;
    void mix(Ref ref, float *out, size_t count) {
      for (size_t i = 0; i < count; i++) out[2 * i] += 0.5 * sin(*(double *)audio->data(ref) * 2 * M_PI * now++ / 44100);
    }
    void update(Ref ref, Vm vm) {
      static const int states[] = {TO_PLAY, PLAYING, STOPPING, VIRTUALIZING, VIRTUAL, PLAYING};
      if (frame < 6) audio->set_state(ref, states[frame]);
      if (frame++ == 20) audio->stop(ref);
    }
    void finish(Ref ref, Vm vm) { SAY("finish %d %g", audio->state(ref), *(double *)audio->data(ref)); }
    int PLUGIN_onShutdown(Ctx c) { SAY("gone %d %d", audio->state(ref), !audio->data(ref)); return SUCCESS; }`;
  const body = `static double hertz = 440, other = 1; ref = audio->create(ctx, mix, update, finish, &hertz);
    audio->create(ctx, mix, NULL, finish, &other); SAY("%d", audio->state(ref));`;
  const game = await domeGame(body, { before });
  const isAudible = () => listen(game, 1).some((sample) => sample !== 0);
  assert.equal(Array.from({ length: 5 }, isAudible), [false, true, true, true, false]);
  assert.is(Math.round(pitchOf(listen(game, 15))), 440);
  assert.equal([isAudible(), isAudible()], [false, false]);
  game.host.dispose();
  assert.equal(game.takeLog(), ["1", "finish 7 440", "finish 7 1", "gone 7 1"]);
});

/** The red of each pixel: a dot for none, # for full, and otherwise its high hex digit. */
function reds({ width, height, pixels }) {
  const mark = (red) => (red === 0 ? "." : red === 255 ? "#" : (red >> 4).toString(16));
  return Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => mark(pixels[(y * width + x) * 4])).join(""),
  );
}

test("the canvas has DOME's pixels and colour order", async () => {
  const body = `Color red = {0xFF0000FF}, half = {0x800000FF};
    canvas->line(ctx, 4, 2, 0, 0, red);
    canvas->line(ctx, -1000000000000, 5, 1000000000000, 5, red);
    canvas->rect(ctx, 5, 0, 3, 4, half);
    canvas->fill(ctx, -1, 3, 3, 1, red);
    canvas->pset(ctx, 3, 4, (Color){0x000000FF});
    canvas->unsafe_pset(ctx, 4, 4, (Color){0x7F030201});
    canvas->unsafe_pset(ctx, 8, 3, red);
    SAY("%u %u %08X %08X %08X", canvas->width(ctx), canvas->height(ctx), canvas->pget(ctx, 5, 0).value,
        canvas->pget(ctx, 4, 4).value, canvas->pget(ctx, -1, 0).value);`;
  const game = await domeGame(body, { width: 8, height: 6 });
  assert.equal(reds(game.host.screen), ["##...b8b", "..##.8.8", "....#8.8", "##...b8b", "........", "########"]);
  assert.equal(game.takeLog(), ["8 6 FF0000BF FF010000 FF000000"]);
  game.host.dispose();
});

test("bitmaps and files are loaded for the plugin to free", async () => {
  const pixels = Uint8Array.of(255, 0, 0, 255, 255, 0, 0, 128, 255, 2, 3, 0);
  const files = { "art/dots.png": encodePng({ width: 3, height: 1, pixels }), "note.txt": "hello" };
  const body = `size_t size;
    char *note = io->read(ctx, "./note.txt", NULL), *file = io->read(ctx, "art/dots.png", &size);
    Image *one = bitmap->from_file(ctx, "art/dots.png"), *two = bitmap->from_memory(ctx, file, size);
    bitmap->pset(two, 0, 0, (Color){0xFF000040});
    SAY("%s %dx%d %08X %08X\\n", note, one->width, one->height, bitmap->pget(one, 2, 0).value, two->pixels[0].value);
    canvas->draw(ctx, one, 0, 0, 1);
    canvas->draw(ctx, two, 1, 1, 0);
    free(note), free(file), free(one->pixels), free(one), bitmap->free(two);
    if (!io->read(ctx, "../note.txt", &size)) SAY("%s\\n", core->error(ctx));
    if (!bitmap->from_file(ctx, "art/dot.png")) SAY("%s\\n", core->error(ctx));
    if (!bitmap->from_file(ctx, "note.txt")) SAY("%s\\n", core->error(ctx));`;
  const game = await domeGame(body, { width: 4, height: 2, files });
  assert.equal(reds(game.host.screen), ["#8..", ".4##"]);
  const [loaded, outside, missing, noImage] = game.takeLog();
  assert.is(loaded, "hello 3x1 000302FF FF000040");
  assert.match(outside, "leaves the folder");
  assert.match(missing, 'Did you mean "art/dots.png"?');
  assert.match(noImage, "PNG");
  game.host.dispose();
  const beyond = await failureOf(() =>
    domeGame('bitmap->pget(bitmap->from_file(ctx, "art/dots.png"), 3, 0);', { files }),
  );
  assert.match(beyond.message, "pget: (3, 0) is outside a bitmap of 3 by 1");
});

anyTest.run();
