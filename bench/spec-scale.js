// Ten times the functions should cost about ten times the time, to generate and to bind.
import { createHost, defineApi } from "trestle-engine";
import { lockText } from "../dist/src/generate/lock.js";
import { TARGETS } from "../dist/src/generate/targets.js";
import { parseInputs } from "../dist/src/spec/inputs.js";
import { parseSpec } from "../dist/src/spec/parse.js";
import { atMost, LANGUAGES, median, onError, table } from "./measure.js";

const SIZES = [500, 5000];
const ROUNDS = 7;
/** "About ten", with room for the garbage collector. */
const TARGET = 15;

const SIGNATURES = [
  "(a: f64, b: f64 = 2) -> f64",
  "(name: string, at: Point) -> Point?",
  "(items: list<i32>, visit: borrowed fn(index: i32))",
  "(action: kept fn(payload: data)) -> Subscription",
];

function workload(size) {
  const numbers = Array.from({ length: size }, (_, index) => index);
  const functions = numbers.map(
    (index) => `/// Number ${index}.\nfn call${index}${SIGNATURES[index % SIGNATURES.length]};`,
  );
  const properties = numbers.slice(0, size / 5).map((index) => `prop field${index}: f64;`);
  const text = `struct Point { x: f32; y: f32; }
    handle Wide {\n${properties.join("\n")}\n}
    interface big {\n${functions.join("\n")}\n}`;
  const header = [
    `struct Point { float x, y; };\nenum APITable { ${numbers.map((index) => `APITable_Big_Call${index}`).join(",\n")} };`,
    ...numbers.map(
      (index) =>
        `/// Number ${index}.\nAPI_FUNCTION(APITable_Big_Call${index})\nint Call${index}(float a, const Point &at);`,
    ),
  ].join("\n");
  const big = Object.fromEntries(numbers.map((index) => [`call${index}`, (a) => a]));
  return { text, header, spec: parseSpec(text), big };
}

/** From the spec's text to a script that has called it. Each round has a new spec, so nothing is cached. */
async function bind({ text, big }, ending) {
  const call = {
    ".lua": 'require("engine").big.call0(1)',
    ".py": "import engine\nengine.big.call0(1)",
    ".js": 'import { big } from "engine";\nbig.call0(1);',
  };
  const files = { [`main${ending}`]: call[ending] };
  const host = await createHost({ files, apis: [defineApi(text, { big })], interfaces: [], onError });
  await host.load(`main${ending}`);
  host.dispose();
}

/** On a busy machine, the clock would charge a long job for more interruptions than a short one. */
async function cpuMs(work) {
  const started = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(started);
  return (user + system) / 1000;
}

const readHeader = ({ header }) => parseInputs([{ file: "big.h", text: header }]);
const workloads = SIZES.map(workload);
for (const one of workloads) one.fromHeader = await readHeader(one);

const jobs = [
  ["read the IDL", ({ text }) => parseSpec(text)],
  ["read a header", readHeader],
  ["write the lock", ({ spec }) => lockText(spec)],
  ...Object.entries(TARGETS).map(([name, target]) => [
    `generate ${name}`,
    ({ spec, fromHeader }) =>
      target.generate({ spec: name === "cpp" ? fromHeader : spec, name: "big", headers: ["big.h"] }),
  ]),
  ...LANGUAGES.map(({ name, ending }) => [`bind into ${name}`, (one) => bind(one, ending)]),
];

const rows = [];
for (const [name, job] of jobs) {
  const samples = SIZES.map(() => []);
  for (let round = -1; round < ROUNDS; round++) {
    for (const [index, one] of workloads.entries()) {
      // One small job can fit between two garbage collections, so both sizes do the same work in all.
      const times = SIZES.at(-1) / SIZES[index];
      const ms = await cpuMs(async () => {
        for (let i = 0; i < times; i++) await job(one);
      });
      if (round >= 0) samples[index].push(ms / times);
    }
  }
  const [small, large] = samples.map(median);
  rows.push([name, small, large, atMost(large / small, TARGET)]);
}
table("A spec's size, in ms of CPU time", ["", ...SIZES.map((size) => `${size} functions`), "times that"], rows);
