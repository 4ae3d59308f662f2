// The server of `trestle run`, without a browser.
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { WebSocket } from "ws";
import { DEFAULT_PORT } from "../../dist/src/cli/run.js";
import { until } from "../support/browser.js";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";
import { liveRuns } from "../support/live-run.js";

const start = liveRuns(test);
const ECHO = join(import.meta.dirname, "fixtures/echo");

async function get({ port }, path, headers = {}, method = "GET") {
  const [response] = await once(request({ host: "127.0.0.1", port, path, headers, method }).end(), "response");
  return response.resume();
}

/** A page that answers nothing unless told to. The echo game's colour is its frame number. */
async function connect({ url }, options = { origin: new URL(url).origin }) {
  const socket = new WebSocket(new URL("socket", url), options);
  const page = { socket, frames: [], sounds: 0, reports: [], send: (message) => socket.send(JSON.stringify(message)) };
  socket.on("message", (data, isBinary) => {
    if (!isBinary) page.reports.push(...[JSON.parse(data)].filter(({ type }) => type === "report"));
    else if (data[0] === 0) page.frames.push(data.readUIntBE(4, 3));
    else page.sounds++;
  });
  await once(socket, "open");
  return page;
}

const waitForFrame = (page, frame) =>
  until(() => {
    page.send({ type: "got", channel: "report" });
    return page.reports.at(-1)?.inspection.frame >= frame;
  });

test("it serves its own files on loopback under a strict policy, and nothing else", async () => {
  const run = await start(folderWith({ "main.lua": "", "secret.txt": "" }));
  assert.match(run.url, /^http:\/\/127\.0\.0\.1:/);
  const { statusCode, headers } = await get(run, "/");
  assert.is(statusCode, 200);
  assert.match(headers["content-security-policy"], /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/);
  assert.is((await get(run, "/live.js", { host: `localhost:${run.port}` })).statusCode, 200);
  for (const path of ["/main.lua", "/secret.txt", "/../package.json", "/%2e%2e/main.lua", "/worker.json", "//"]) {
    assert.is((await get(run, path)).statusCode, 404, path);
  }
  assert.is((await get(run, "/", {}, "POST")).statusCode, 405);
});

test("another site's Host or Origin is refused, for the socket too", async () => {
  const run = await start(ECHO);
  const other = `site.example:${run.port}`;
  for (const headers of [{ host: other }, { host: "localhost.example" }, { origin: `http://${other}` }]) {
    assert.is((await get(run, "/", headers)).statusCode, 403);
  }
  const strangers = [
    {},
    { origin: "null" },
    { origin: `http://${other}` },
    { origin: "http://127.0.0.1:1" },
    { origin: `http://${other}`, headers: { host: other } },
  ];
  for (const options of strangers) assert.match(await connect(run, options).catch(String), "403");
  await waitForFrame(await connect(run), 1);
});

test("a bad message ends that connection alone", async () => {
  const run = await start(ECHO);
  const bad = ["{", "null", '{"type":"constructor"}', '{"type":"evaluate"}', '{"type":"input","event":{"type":"key"}}'];
  bad.push('{"type":"seek","frame":-1}', '{"type":"seek","frame":"1"}', '{"type":"skip","frames":0.5}');
  for (const text of [...bad, "x".repeat(2 ** 20)]) {
    const { socket } = await connect(run);
    socket.send(text);
    assert.is((await once(socket, "close"))[0], bad.includes(text) ? 1008 : 1009);
  }
  await waitForFrame(await connect(run), 1);
  assert.is(await run.stop(), 0);
});

test("a slow or hidden page builds no backlog, and then gets the newest frame", async () => {
  const run = await start(ECHO);
  const [slow, hidden, watcher] = [await connect(run), await connect(run), await connect(run)];
  await waitForFrame(watcher, 10);
  await until(() => hidden.frames.length === 3);
  hidden.send({ type: "visible", visible: false });
  hidden.send({ type: "got", channel: "frame" });
  const frame = watcher.reports.at(-1).inspection.frame + 60;
  await waitForFrame(watcher, frame);
  assert.equal([slow.frames.length, slow.sounds, slow.reports.length, hidden.frames.length], [3, 30, 1, 3]);

  slow.send({ type: "got", channel: "frame" });
  hidden.send({ type: "visible", visible: true });
  for (const page of [slow, hidden]) assert.ok((await until(() => page.frames[3])) >= frame - 1);
});

test("a page that goes away lets go of its own keys", async () => {
  const run = await start(ECHO);
  const pages = { left: await connect(run), right: await connect(run) };
  for (const [key, page] of Object.entries(pages)) {
    page.send({ type: "input", event: { type: "key", key, down: true } });
    await run.printed(`pressed ${key}`);
  }
  pages.left.socket.terminate();
  await run.printed("released left");
  assert.not.match(run.stdout, "released right");
});

test("a flood of log lines and a huge state are cut down for the page", async () => {
  const source = `local state = require("engine").state({ list = {}, z = true })
    for i = 1, 5000 do print(i) state.list[i] = { i } end`;
  const run = await start(folderWith({ "main.lua": source }));
  await run.printed("5000");
  const page = await connect(run);
  page.send({ type: "view", view: "state" });
  const { entries, skipped } = (await until(() => page.reports[0])).inspection;
  assert.equal([entries.length, skipped, entries.at(-1).text], [500, 4501, "5000"]);
  const state = await until(() => {
    page.send({ type: "got", channel: "report" });
    return page.reports.find(({ inspection }) => inspection.state)?.inspection.state;
  });
  assert.ok(state.length < 700);
  assert.equal(
    state.slice(-2).map(({ text }) => text),
    ["4900 more", "true"],
  );
});

test("a busy default port gives way to a free one, and a busy --port is an error", async () => {
  const squatter = createServer().listen(DEFAULT_PORT, "127.0.0.1");
  await once(squatter, "listening").catch(() => undefined); // Then it is busy anyway.
  try {
    const run = await start(ECHO, ["--no-open"]);
    assert.is.not(run.port, String(DEFAULT_PORT));
    assert.is((await get(run, "/")).statusCode, 200);
    const { status, stderr } = trestle(["run", ECHO, "--no-open", "--port", run.port]);
    assert.is(status, 2);
    assert.match(stderr, `Port ${run.port} is busy`);
  } finally {
    squatter.close();
  }
});

test("Ctrl-C runs on_shutdown and writes the outputs, though a page has stopped answering", async () => {
  const folder = folderWith({ "main.lua": 'require("engine").on_shutdown(function() print("bye") end)' });
  const run = await start(folder, ["--port", "0", "--no-open", "--screenshot", join(folder, "last.png")]);
  const page = await connect(run);
  await waitForFrame(page, 1);
  page.socket.pause();
  assert.is(await run.stop(), 0);
  assert.match(run.stdout, "bye");
  assert.ok(existsSync(join(folder, "last.png")));
  page.socket.terminate();
});

test("--frames, --screenshot and --wav give the same bytes as a headless run", () => {
  const outputs = (...flags) => {
    const [png, wav] = ["png", "wav"].map((ending) => join(folderWith(), `out.${ending}`));
    const { status, stderr } = trestle(["run", ECHO, "--frames", "20", "--screenshot", png, "--wav", wav, ...flags]);
    assert.is(status, 0, stderr);
    return Buffer.concat([readFileSync(png), readFileSync(wav)]);
  };
  assert.ok(outputs("--port", "0", "--no-open").equals(outputs("--headless")));
});

test("it opens the browser that BROWSER names, and runs on if there is no such program", async () => {
  const folder = folderWith({ browser: '#!/bin/sh\nprintf %s "$1" > "$0.tmp" && mv "$0.tmp" "$0.url"' });
  chmodSync(join(folder, "browser"), 0o755);
  const run = await start(ECHO, ["--port", "0"], { BROWSER: join(folder, "browser") });
  await until(() => existsSync(join(folder, "browser.url")));
  assert.is(readFileSync(join(folder, "browser.url"), "utf8"), run.url);

  const without = await start(ECHO, ["--port", "0", "--frames", "60"], { BROWSER: join(folder, "missing") });
  assert.is(await without.ended, 0);
});

test.run();
