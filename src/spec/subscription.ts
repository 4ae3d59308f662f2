// The one type that every spec can use without declaring it.
import type { Fn, HandleType } from "./model.js";

const members: Fn[] = [];

export const SUBSCRIPTION: HandleType = {
  kind: "handle",
  name: "Subscription",
  doc: "A `once` or `kept` callback that the host holds. It ends with its owner at the latest.",
  members,
};

const member = { owner: SUBSCRIPTION.name, self: SUBSCRIPTION, params: [], since: 1, staleOk: true };
members.push(
  {
    ...member,
    name: "cancel",
    role: "call",
    slot: 0,
    doc: "Ends the callback. Does nothing if it has ended already.",
  },
  {
    ...member,
    name: "active",
    role: "get",
    slot: 1,
    result: { kind: "bool" },
    doc: "Whether the callback can still fire.",
  },
);
