// The cost of crossing the boundary, beside a function in the script and the library's usual binding.
import { atLeast, atMost, LANGUAGES, race, table } from "./measure.js";
import { checkSame, startPeer, startTrestle } from "./workloads.js";

const NUMBERS_TARGET = { lua: 35, javascript: 25, python: 7 };
const OTHER_TARGET = 3;

const [numbers, others] = [[], []];
for (const language of LANGUAGES) {
  const [trestle, peer] = [await startTrestle(language), await startPeer(language)];
  const both = (work) => {
    checkSame(work, trestle.run(work, 10), peer.run(work, 10));
    return { ours: (turns) => trestle.run(work, turns), usual: (turns) => peer.run(work, turns) };
  };

  const { ours, own, usual } = await race({ ...both("numbers"), own: (turns) => trestle.run("own", turns) });
  numbers.push([
    language.name,
    ours,
    own,
    atMost(ours / own, 2.5),
    usual,
    atLeast(usual / ours, NUMBERS_TARGET[language.id]),
  ]);

  const add = (work, { ours, usual }) =>
    others.push([language.name, work, ours, usual, atLeast(usual / ours, OTHER_TARGET)]);
  for (const work of ["string", "struct", "method", "property"]) add(work, await race(both(work)));

  const callBack = (side) => (turns) => {
    for (let i = 0; i < turns; i++) side.callBack(0.5);
  };
  for (const side of [trestle, peer]) callBack(side)(10);
  checkSame("callback", 5, trestle.run("received", 0), peer.run("received", 0));
  add("host calls a callback", await race({ ours: callBack(trestle), usual: callBack(peer) }));
}

table(
  "An engine call with four numbers and a result, in ns with its loop",
  ["", "Trestle", "script function", "times that", "usual binding", "times faster"],
  numbers,
);
table("Other calls, in ns", ["", "", "Trestle", "usual binding", "times faster"], others);
