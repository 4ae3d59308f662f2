// Every bridge shows a debugger the same things. columns.js has what differs.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { LineFinder } from "../../dist/src/engine/line-finder.js";
import { EvaluationError } from "../../dist/src/host/debug/frames.js";
import { MemoryFolder } from "../../dist/src/host/memory-folder.js";
import { hostUnder, PATIENT_MS, scopeOf, textsOf, watcher } from "../support/watched.js";
import { columns } from "./columns.js";

const files = Object.assign({}, ...columns.map((column) => column.files));
const { monitor, during, filter } = watcher();
const { host, log } = hostUnder(monitor, files, { reload: "keep" });
const top = () => monitor.stack()[0];
const places = () => monitor.stack().map(({ file, line }) => `${file}:${line}`);
const refusal = (work) => {
  try {
    work();
  } catch (error) {
    assert.instance(error, EvaluationError);
    return error.message;
  }
  assert.unreachable("it did not fail");
};
let start;

test.before(async () => {
  for (const { main } of columns) await host.load(main);
  host.step();
  start = host.snapshot();
});
test.after.each(async () => {
  await host.restore(start);
  log.length = 0;
});
test.after(() => host.dispose());

for (const column of columns) {
  const { name, main, part, at } = column;
  const call = (service, request) => host.call(`${name}.${service}`, request);
  const sumAndStep = (frames) => {
    call("sum", 1);
    host.step(frames);
  };
  const on = (...marks) => ({ lines: { [main]: marks.map((mark) => at(mark)) } });
  const check = (title, body) => test(`${name}: ${title}`, body);
  /** Gives what the service answers, after `look` has had the innermost frame at the marked line's first stop. */
  async function stopped(mark, service, request, look) {
    let answer;
    const seen = await during(
      on(mark),
      () => (answer = call(service, request)),
      () => {
        filter({});
        look(top());
        return true;
      },
    );
    assert.equal(seen, [true]);
    return answer;
  }

  check("lines fire as they run, and a filter picks among just those", async () => {
    const lines = (wanted) =>
      during(
        wanted,
        () => call("sum", 2),
        ({ line }) => line,
      );
    const all = await lines({ everyLine: true });
    const turn = ["loop", "body", "double", "doubled"];
    assert.equal(
      all,
      ["entry", "sum", ...turn, ...turn, "loop", "total", "summed"].map((mark) => at(mark)),
    );
    assert.equal(await lines(on("body", "summed", "nothing")), [at("body"), at("body"), at("summed")]);
    assert.equal(await lines({ lines: { [part]: [at("body")] } }), []);
    assert.equal(await lines({}), []);
  });

  check("a new filter holds at once, also in calls that have begun", async () => {
    const seen = await during(
      on("doubled"),
      () => call("sum", 2),
      ({ line }) => {
        filter(on("total"));
        return line;
      },
    );
    assert.equal(seen, [at("doubled"), at("total")]);
  });

  check("frames have their lines, names and variables", async () => {
    await stopped("doubled", "sum", 4, (frame) => {
      assert.equal(
        places(),
        ["doubled", "body", "entry"].map((mark) => `${main}:${at(mark)}`),
      );
      assert.is(monitor.depth(), 3);
      const outer = monitor.stack()[1];
      assert.equal([frame.function, outer.function], ["double", column.sumName]);
      assert.equal(textsOf(scopeOf(frame, "locals")), { n: "1", twice: "2" });
      assert.equal(textsOf(scopeOf(outer, "locals")), { count: "4", result: "0", index: "1" });
      const { limit, total } = textsOf(scopeOf(frame, "module"));
      assert.equal([limit, total], ["3", "0"]);
    });
    await stopped("count", "bump", 1, (frame) => assert.equal(textsOf(scopeOf(frame, "closure")), { count: "10" }));
  });

  check("a module has its own file and variables", async () => {
    const seen = await during(
      { lines: { [part]: [at("triple", part)] } },
      () => call("part", 2),
      ({ file }) => {
        return [file, textsOf(scopeOf(top(), "module")).factor, top().evaluate("n * factor").text];
      },
    );
    assert.equal(seen, [[part, "3", "6"]]);
  });

  check("values open as trees, in pages, and looking runs none of the script's code", async () => {
    const answer = await stopped("values", "values", null, (frame) => {
      const locals = scopeOf(frame, "locals");
      const { spy, list, map, entity, text } = Object.fromEntries(
        locals.fields(0, 99).map((each) => [each.name, each.value]),
      );
      assert.is(textsOf(spy).secret, "7");
      for (const { value } of spy.fields(0, 99)) textsOf(value);
      assert.is(list.itemCount, 500);
      assert.ok(list.text.includes("10, 20") && list.text.length < 200, list.text);
      const page = list.items(498, 10).map((item) => [Number(item.name) - column.firstIndex, item.value.text]);
      assert.equal(page, [
        [498, "4990"],
        [499, "5000"],
      ]);
      assert.match(textsOf(map)[column.key], /^.ada.$/);
      assert.equal(
        map.fields(1, 1).map((field) => field.name),
        [map.fields(0, 2)[1].name],
      );
      assert.is(text.text, column.text);
      assert.is(frame.script.handles.live.get(entity.handle).type.name, "Entity");
      assert.is(list.set(String(column.firstIndex), "limit + 1").text, "4");
      map.set(column.key, "text");
    });
    assert.equal(answer, [0, 4, "a\nb", "a\nb"]);
  });

  check("code is evaluated in any frame, and assigns its variables", async () => {
    const answer = await stopped("doubled", "sum", 1, (frame) => {
      const outer = monitor.stack()[1];
      assert.is(frame.evaluate("twice + limit + double(10)").text, "25");
      assert.equal([frame.test("n == 1"), frame.test("n > 1"), outer.test("count == index")], [true, false, true]);
      assert.equal([frame.print("'a b'"), frame.print("twice")], ["a b", "2"]);
      frame.evaluate("twice = 100");
      assert.is(textsOf(scopeOf(frame, "locals")).twice, "100");
    });
    assert.is(answer, 100);
    assert.is(await stopped("total", "sum", 1, (frame) => frame.evaluate(column.statements)), 7);
    assert.is(await stopped("count", "bump", 1, (frame) => frame.evaluate("count = 20")), 21);
    await stopped("double", "sum", 1, (frame) => frame.evaluate("limit = 8"));
    assert.is(call("unused"), 8);
  });

  check("a variable is set in each scope", async () => {
    const answer = await stopped("count", "bump", 1, (frame) => {
      assert.is(scopeOf(frame, "locals").set("step", "step + 1").text, "2");
      scopeOf(frame, "closure").set("count", "40");
      scopeOf(frame, "module").set("limit", "count");
      assert.match(
        refusal(() => scopeOf(frame, "locals").set("missing", "1")),
        "missing",
      );
    });
    assert.equal([answer, call("unused")], [42, 40]);
  });

  check("code that fails, waits or never ends gives an error, and the script goes on", async () => {
    const answer = await stopped("doubled", "sum", 1, (frame) => {
      assert.is(
        refusal(() => frame.evaluate("fail('no')")),
        column.message("no!"),
      );
      for (const code of ["1 +", column.wait]) refusal(() => frame.evaluate(code));
      monitor.options.evaluationMs = 200;
      for (const code of column.endless)
        assert.match(
          refusal(() => frame.evaluate(code)),
          /too long/,
        );
      monitor.options.evaluationMs = PATIENT_MS;
      assert.is(frame.evaluate("n").text, "1");
    });
    assert.equal([answer, call("sum", 2), host.errors], [2, 6, []]);
  });

  check("an error stops once at the line that raised it, with its variables alive", async () => {
    const raised = (errors, service) =>
      during(
        { errors },
        () =>
          Promise.resolve()
            .then(() => call(service, "bad"))
            .catch(() => {}),
        (event) => {
          return [event.message, event.isCaught, top().line, top().print("detail")];
        },
      );
    assert.equal(await raised("uncaught", "fail"), [[column.message("bad!"), false, at("raise"), "bad!"]]);
    assert.equal(await raised("all", "catch"), [[column.message("mild!"), true, at("raise"), "mild!"]]);
    assert.equal(await raised("uncaught", "catch"), []);
    assert.equal(await raised("none", "fail"), []);
  });

  check("the script can ask for a stop", async () => {
    const seen = await during(
      {},
      () => call("pause"),
      ({ kind }) => [kind, top().line, top().print("here")],
    );
    assert.equal(seen, [["break", at("pause"), "1"]]);
  });

  check("an endless loop can be paused", async () => {
    const onPoll = () => filter({ everyLine: true });
    const seen = await during(
      { onPoll },
      () => call("spin"),
      ({ line }) => {
        if (line !== at("spin") || !top().test("turns > 0")) return undefined;
        top().evaluate("turns = -5");
        return line;
      },
    );
    assert.equal(seen, [at("spin")]);
  });

  check("a call is followed into others, and across its wait", async () => {
    const follow = (mark, work) => {
      let followed;
      return during({ everyLine: true }, work, ({ line }) => {
        const state = followed && `${line} ${followed.state()}`;
        if (line === at(mark)) followed ??= monitor.follow(0);
        return state;
      }).finally(() => followed.release());
    };
    const states = (pairs) => pairs.split(", ").map((pair) => pair.replace(/\w+/, (mark) => at(mark)));
    assert.equal(
      (await follow("double", () => call("sum", 2))).slice(0, 5),
      states("doubled innermost, loop ended, body ended, double ended, doubled ended"),
    );
    assert.equal((await follow("sum", () => call("sum", 1))).slice(1, 3), states("body innermost, double outer"));
    const seen = await follow("patrol", () => {
      for (const guard of ["a", "b"]) host.emit(`${name}.patrol`, guard);
      host.step(3);
    });
    const known = ["patrol", "wait", "woken"].map((mark) => at(mark));
    assert.equal(
      seen.filter((each) => known.includes(Number.parseInt(each, 10))),
      states("wait innermost, patrol waiting, wait waiting, woken innermost, woken ended"),
    );
  });

  check("one stack goes through every language and back", async () => {
    const way = [...columns.map((other) => `${other.name}.relay`), `${name}.sum`];
    await stopped("sum", "relay", way, () => {
      const relays = [column, ...columns].map((each) => `${each.main}:${each.at("relay")}`).reverse();
      assert.equal(places(), [`${main}:${at("sum")}`, `${main}:${at("entry")}`, ...relays]);
      assert.is(monitor.depth(), places().length);
      for (const frame of monitor.stack()) assert.is(frame.evaluate("limit").text, "3");
    });
  });

  check("a snapshot comes back under another filter, with its waiting calls", async () => {
    host.emit(`${name}.patrol`, "a");
    let snapshot;
    await during(
      on("patrol", "body"),
      () => {
        host.step();
        snapshot = host.snapshot();
      },
      () => top().evaluate("1"),
    );
    for (const marks of [["woken"], [], ["total", "woken"]]) {
      await host.restore(snapshot);
      const seen = await during(
        on(...marks),
        () => sumAndStep(2),
        ({ line }) => top().test("1") && line,
      );
      assert.equal(
        seen,
        marks.map((mark) => at(mark)),
      );
    }
    assert.equal(log, ["a", "a", "a"]);
  });

  check("after an edit, lines are those of the new text, also in a call that waits", async () => {
    host.emit(`${name}.patrol`, "a");
    await during(
      on("body"),
      () => sumAndStep(1),
      () => {},
    );
    host.setFile(main, `${column.comment} new\n\n${files[main].replace("n * 2", "n * 5")}`);
    try {
      assert.ok((await host.reload(main)).ok);
      const lines = ["doubled", "total", "woken"].map((mark) => at(mark) + 2);
      const seen = await during(
        { lines: { [main]: lines } },
        () => sumAndStep(2),
        ({ line }) => {
          return [line, top().line, top().print("total")];
        },
      );
      assert.equal(
        seen,
        lines.map((line, index) => [line, line, index === 2 ? "7" : "2"]),
      );
    } finally {
      host.setFile(main, files[main]);
    }
  });

  check("the lines that can fire are known without loading, and coverage names only those", async () => {
    const folder = new MemoryFolder();
    folder.write(main, new TextEncoder().encode(files[main]));
    const finder = new LineFinder(folder);
    await finder.prepare(main);
    const lines = finder.linesOf(main);
    assert.throws(
      () => finder.linesOf(`other${column.ending}`, column.broken),
      (error) => error.line === 2,
    );
    finder.dispose();
    assert.equal(
      ["import", "body", "unused", "nothing"].map((mark) => lines.includes(at(mark))),
      [true, true, true, false],
    );

    const covered = new Set();
    const counting = watcher({ debugger: undefined, cover: (file, line) => file === main && covered.add(line) });
    const game = hostUnder(counting.monitor, files).host;
    await game.load(main);
    for (const service of ["sum", "values", "catch", "pause", "churn"]) game.call(`${name}.${service}`, 2);
    game.dispose();
    assert.equal(
      [...covered].filter((line) => !lines.includes(line)),
      [],
    );
    assert.equal(
      ["import", "body", "raise", "unused"].map((mark) => covered.has(at(mark))),
      [true, true, true, false],
    );
  });

  check("stopping and looking change nothing, and count against no limit", async () => {
    const play = async (watching, timeMs) => {
      const game = hostUnder(watching?.monitor, files, { limits: { timeMs, fuel: 1_000_000 } });
      await game.host.load(main);
      const work = () => {
        for (let round = 0; round < 6; round++) {
          game.host.call(`${name}.churn`);
          game.log.push(game.host.engine.scripts.get(main).fuel.steps);
        }
      };
      let stops = 0;
      const look = () => {
        if (++stops === 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, timeMs + 50);
        if (stops % 40 !== 0) return;
        for (const scope of watching.monitor.stack()[0].scopes())
          for (const { value } of scope.fields(0, 99)) textsOf(value);
      };
      await (watching ? watching.during({ ...on("churn"), errors: "all" }, work, look) : work());
      const log = [...game.log];
      game.host.dispose();
      return { log, stops };
    };
    const [plain, watched] = [await play(undefined, 60_000), await play(watcher(), 600)];
    assert.is(watched.stops, 240);
    assert.ok(plain.log.some((line) => /^gone/.test(line)) || column.hasNoFinalizers);
    assert.equal(watched.log, plain.log);
  });
}

test("an error that leaves a service is caught if any script on the way catches it", async () => {
  const { monitor, during } = watcher();
  // Each service takes the rest of a route, such as ["py.guard", "js.pass"], and raises at its end.
  const { host } = hostUnder(monitor, {
    "a.lua": `local services = require("engine").services
      local function pass(route) return services.call(table.remove(route, 1) or error("lost"), route) end
      services.provide("lua.pass", pass)
      services.provide("lua.guard", function(route) pcall(services.call, "lua.pass", route) end)
      services.provide("lua.again", function(route) error(select(2, pcall(pass, route)), 0) end)`,
    "b.py": `from engine import services
def go(route):
    if not route: raise ValueError("lost")
    return services.call(route[0], route[1:])
def guard(route, kind=Exception):
    try: go(route)
    except kind: pass
services.provide("py.pass", go)
services.provide("py.guard", guard)
services.provide("py.other", lambda route: guard(route, KeyError))`,
    "c.js": `import { services } from "engine";
      function pass([next, ...rest]) { if (!next) throw new Error("lost"); return services.call(next, rest); }
      services.provide("js.pass", pass);
      services.provide("js.guard", (route) => { try { pass(route); } catch {} });`,
  });
  for (const file of ["a.lua", "b.py", "c.js"]) await host.load(file);
  const stops = (route, errors = "uncaught") =>
    during(
      { errors },
      async () => {
        const [first, ...rest] = route.split(" ");
        await (async () => host.call(first, rest))().catch(() => {});
      },
      ({ isPassedOn, isCaught }) => (isPassedOn ? undefined : `${monitor.stack()[0].file} ${isCaught}`),
    );
  for (const guard of ["lua", "py", "js"]) {
    for (const [end, file] of Object.entries({ lua: "a.lua", py: "b.py", js: "c.js" })) {
      assert.equal(await stops(`${guard}.guard ${end}.pass`), [], `${guard} ${end}`);
      assert.equal(await stops(`${guard}.guard py.pass js.pass lua.pass ${end}.pass`), [], `${guard} far ${end}`);
      assert.equal(await stops(`${guard}.guard ${end}.pass`, "all"), [`${file} true`]);
      assert.equal(await stops(`${guard}.pass ${end}.pass`), [`${file} false`]);
    }
  }
  assert.equal(await stops("py.other js.pass"), ["c.js false"]);
  assert.equal(await stops("js.pass lua.again py.pass"), ["a.lua false"]);
  host.dispose();
});

test.run();
