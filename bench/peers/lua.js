// wasmoon as its README binds things: host objects and functions set as globals.
import { LuaFactory } from "wasmoon";
import { scriptText } from "../measure.js";
import { implementation } from "../workloads.js";

export async function start() {
  const lua = await new LuaFactory().createEngine();
  const kept = {};
  const peer = { onEmit: undefined };
  lua.global.set("api", implementation(kept));
  lua.global.set("emit", (_name, payload) => peer.onEmit(payload));
  lua.doStringSync(`work = (function() ${scriptText("work.lua")} end)()(api, emit)`);
  const work = lua.global.get("work");
  return Object.assign(peer, {
    run: (name, turns) => work[name](turns),
    callBack: (dt) => kept.action(dt),
    receive: (payload) => work.receive(payload),
  });
}
