// An event with three fields, from a script in one language to a script in another.
import { ALL_LANGUAGES, atLeast, LANGUAGES, race, table } from "./measure.js";
import { checkSame, startPeer, startTrestle } from "./workloads.js";

const EVENTS_PER_FRAME = 1000;

const rows = [];
for (const from of LANGUAGES) {
  const to = ALL_LANGUAGES[(ALL_LANGUAGES.indexOf(from) + 1) % ALL_LANGUAGES.length];
  const trestle = await startTrestle(from, to);
  const [sender, receiver] = [await startPeer(from), await startPeer(to)];
  sender.onEmit = receiver.receive;
  const contenders = {
    ours(turns) {
      for (let left = turns; left > 0; left -= EVENTS_PER_FRAME) {
        trestle.run("emit", Math.min(left, EVENTS_PER_FRAME));
        trestle.host.step();
      }
    },
    usual: (turns) => sender.run("emit", turns),
  };
  for (const run of Object.values(contenders)) run(10);
  checkSame("event", trestle.run("received", 0, to), receiver.run("received", 0));
  const { ours, usual } = await race(contenders);
  rows.push([`${from.name} to ${to.name}`, ours, usual, atLeast(usual / ours, 3)]);
}
table("An event between two languages, in ns", ["", "Trestle", "usual bindings", "times faster"], rows);
