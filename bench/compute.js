// What the limits cost a script that never calls the engine.
import { atMost, LANGUAGES, race, table } from "./measure.js";
import { checkSame, startPeer, startTrestle } from "./workloads.js";

const rows = [];
for (const language of LANGUAGES) {
  const [trestle, peer] = [await startTrestle(language), await startPeer(language)];
  for (const work of ["arithmetic", "recursion", "objects"]) {
    checkSame(work, trestle.run(work, 10), peer.run(work, 10));
    const { ours, bare } = await race({
      ours: (turns) => trestle.run(work, turns),
      bare: (turns) => peer.run(work, turns),
    });
    rows.push([language.name, work, ours, bare, atMost(ours / bare, 1.15)]);
  }
}
table("Plain computation, in ns a turn", ["", "", "Trestle", "bare runtime", "times that"], rows);
