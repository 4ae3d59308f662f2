// The first and the second start of a Python game that imports a large library: the CPU time of `trestle run`, on all
// its threads. The library is generated, with as many modules, functions and bytes as networkx 3.7 loads.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { atMost, figure, LANGUAGES, median, table } from "./measure.js";

const [PACKAGES, MODULES, FUNCTIONS] = [13, 21, 8];
const ROUNDS = 3;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const functionText = (name) => `
@registered("${name}")
def ${name}(graph, source, weight="weight", cutoff=None):
    """${`Finds what ${name} finds, from one node to every other.\n    `.repeat(15)}"""
    if source not in graph:
        raise KeyError(f"{source!r} is not in the graph of ${name}")
    distances, queue = {source: 0}, [(0, source)]
    while queue:
        distance, node = heapq.heappop(queue)
        for other, edge in graph[node].items():
            total = distance + edge.get(weight, 1)
            if cutoff is not None and total > cutoff:
                continue
            if other not in distances or total < distances[other]:
                distances[other] = total
                heapq.heappush(queue, (total, other))
    return distances
`;

const moduleText = (name) => `import heapq
from graphs.registry import registered
__all__ = ${JSON.stringify(times(FUNCTIONS / 2, (index) => `${name}_${index}`))}
class View:
    def __init__(self, graph): self.graph = graph
${times(FUNCTIONS, (index) => functionText(`${name}_${index}`)).join("")}`;

const files = {
  "game/game.toml": 'format = 1\nscripts = ["main.py"]\n[limits]\ntime_ms = 60000\n',
  "game/main.py": 'import sys\nsys.path.append("libs")\nimport graphs\nprint(len(graphs.registry.ALL))\n',
  "game/libs/graphs/__init__.py": times(PACKAGES, (index) => `from .p${index} import *\n`).join(""),
  "game/libs/graphs/registry.py": `import functools
ALL = {}
def registered(name):
    def decorate(function):
        ALL[name] = functools.wraps(function)(lambda *args, **keywords: function(*args, **keywords))
        return ALL[name]
    return decorate
`,
  "plain/main.py": "print(0)\n",
  "cpu.cjs": 'process.on("exit", () => console.error(JSON.stringify(process.cpuUsage())));\n',
};
for (let p = 0; p < PACKAGES; p++) {
  files[`game/libs/graphs/p${p}/__init__.py`] = times(MODULES, (index) => `from .m${index} import *\n`).join("");
  for (let m = 0; m < MODULES; m++) files[`game/libs/graphs/p${p}/m${m}.py`] = moduleText(`search_${p}_${m}`);
}

function measure(folder) {
  const cache = join(folder, "cache");
  const env = { ...process.env, TRESTLE_CACHE_DIR: cache, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
  const command = ["--require", join(folder, "cpu.cjs"), join(import.meta.dirname, "../dist/src/cli/main.js"), "run"];

  function cpuMs(game, functions) {
    const args = [...command, join(folder, game), "--headless", "--frames", "1"];
    const { stdout, stderr } = spawnSync(process.execPath, args, { env, encoding: "utf8" });
    if (!stdout.endsWith(` ${functions}\n`)) throw new Error(`${game} did not start: ${stderr}`);
    const { user, system } = JSON.parse(stderr);
    return (user + system) / 1000;
  }
  const start = () => cpuMs("game", PACKAGES * MODULES * FUNCTIONS);

  const rounds = times(ROUNDS, () => {
    rmSync(cache, { recursive: true, force: true });
    const empty = start();
    rmSync(join(cache, "trestle-shelf-1"), { recursive: true });
    return [empty, start(), start(), cpuMs("plain", 0)];
  });
  const [empty, first, second, plain] = times(4, (index) => median(rounds.map((round) => round[index])));
  table(
    "Starting a Python game with a large library, in ms of CPU time",
    ["", "", "the second start, times that"],
    [
      ["the first start on a machine", empty, figure(second / empty)],
      ["the first start with this library", first, atMost(second / first, 1 / 4)],
      ["the second start", second, ""],
      ["a game with no library", plain, ""],
    ],
  );
}

if (LANGUAGES.some(({ id }) => id === "python")) {
  const folder = mkdtempSync(join(tmpdir(), "trestle-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  measure(folder);
}
