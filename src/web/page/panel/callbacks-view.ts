// The live callbacks, each with its owner and the line that registered it.
import type { Inspection } from "../../protocol.js";
import { byId, element, rowsIn, setText } from "../dom.js";

type CallbackGroup = NonNullable<Inspection["callbacks"]>[number];

export function callbacksView(): (callbacks: readonly CallbackGroup[]) => void {
  return rowsIn<CallbackGroup>(byId("callback-rows"), () => {
    const name = element("span");
    const lifetime = element("span", "lifetime");
    const owner = element("td", "owner");
    const place = element("td", "place");
    return {
      root: element("tr", "", element("td", "", name, lifetime), owner, place),
      show(callback) {
        setText(name, callback.function);
        setText(lifetime, callback.lifetime === "once" ? "once" : "");
        setText(owner, callback.count > 1 ? `${callback.owner} +${callback.count - 1}` : callback.owner);
        setText(place, callback.line === undefined ? callback.file : `${callback.file}:${callback.line}`);
      },
    };
  });
}
