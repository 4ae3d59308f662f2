// Pyodide as its manual binds things: JavaScript objects passed in, and proxies passed out.
import { loadPyodide } from "pyodide";
import { scriptText } from "../measure.js";
import { implementation } from "../workloads.js";

export async function start() {
  const pyodide = await loadPyodide();
  const kept = {};
  const peer = { onEmit: undefined };
  const api = {
    ...implementation(kept),
    area: (point) => point.get("x") * point.get("y"),
    keep(action) {
      kept.action = action.copy();
    },
  };
  const emit = (_name, payload) => peer.onEmit(payload.toJs({ dict_converter: Object.fromEntries }));
  pyodide.runPython(scriptText("work.py"));
  const work = pyodide.globals.get("make_work")(api, emit);
  const receive = work.get("receive");
  return Object.assign(peer, {
    run: (name, turns) => work.get(name)(turns),
    callBack: (dt) => kept.action(dt),
    receive(payload) {
      const copy = pyodide.toPy(payload);
      receive(copy);
      copy.destroy();
    },
  });
}
