// Figures with no target: other ways to run Lua, and what one more script costs.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createHost } from "trestle-engine";
import { ALL_LANGUAGES, LANGUAGES, median, onError, race, scriptText, skip, table, timeMs } from "./measure.js";
import { startTrestle } from "./workloads.js";

function nativeLua() {
  const folder = mkdtempSync(join(tmpdir(), "trestle-bench-"));
  const program = join(folder, "native_lua");
  const source = join(import.meta.dirname, "peers/native_lua.c");
  try {
    const { status } = spawnSync("cc", ["-O2", "-I/usr/include/lua5.4", source, "-llua5.4", "-o", program]);
    if (status !== 0) return skip("native Lua", "it needs cc and `apt install liblua5.4-dev`");
    return median(Array.from({ length: 11 }, () => Number(execFileSync(program, { encoding: "utf8" }))));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function fengari() {
  const library = await import("fengari").catch(() => skip("fengari", "it is not installed"));
  if (!library) return {};
  const { lua, lauxlib, to_luastring: text } = library.default;
  const L = lauxlib.luaL_newstate();
  const number = (index) => lauxlib.luaL_checknumber(L, index);
  lua.lua_register(L, text("sum"), () => {
    lua.lua_pushnumber(L, number(1) + number(2) + number(3) + number(4));
    return 1;
  });
  lauxlib.luaL_loadstring(
    L,
    text("local sum, total = sum, 0.0 for i = 1, ... do total = sum(total, 1.5, i, 0.25) end"),
  );
  return {
    fengari(turns) {
      lua.lua_pushvalue(L, -1);
      lua.lua_pushinteger(L, turns);
      lua.lua_call(L, 1, 0);
    },
  };
}

const trestle = await startTrestle(ALL_LANGUAGES[0]);
const calls = await race({ Trestle: (turns) => trestle.run("numbers", turns), ...(await fengari()) });
const native = nativeLua();
table(
  "Lua calling its host with four numbers, in ns",
  ["", "ns"],
  [...Object.entries(calls), ["native Lua 5.4 calling C", native ?? "skipped"]],
);

const SCRIPTS = 12;
const rows = [];
for (const { name, ending } of LANGUAGES) {
  const names = Array.from({ length: SCRIPTS }, (_, i) => `${i}${ending}`);
  const files = Object.fromEntries(names.map((file) => [file, scriptText(`first_frame${ending}`)]));
  const host = await createHost({ files, onError });
  const [times, resident] = [[], []];
  for (const file of names) {
    globalThis.gc();
    const before = process.memoryUsage.rss();
    times.push(await timeMs(() => host.load(file)));
    globalThis.gc();
    resident.push(process.memoryUsage.rss() - before);
  }
  rows.push([
    name,
    median(times.slice(1)),
    host.stats().scripts[1].memoryBytes / 2 ** 20,
    median(resident.slice(1)) / 2 ** 20,
  ]);
  host.dispose();
}
table("One more script", ["", "ms to load", "MB of WebAssembly memory", "MB resident"], rows);
