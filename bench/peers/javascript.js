// quickjs-emscripten as its README binds things: newFunction, handles, dump and callFunction.
import { newQuickJSWASMModule } from "quickjs-emscripten";
import { scriptText } from "../measure.js";
import { implementation } from "../workloads.js";

export async function start() {
  const vm = (await newQuickJSWASMModule()).newContext();
  const kept = {};
  const peer = { onEmit: undefined };
  const host = implementation(kept);
  const define = (target, name, fn) => vm.newFunction(name, fn).consume((handle) => vm.setProp(target, name, handle));
  const field = (object, name) => vm.getProp(object, name).consume((value) => vm.getNumber(value));
  const call = (fn, ...args) => vm.unwrapResult(vm.callFunction(fn, vm.undefined, ...args));

  const api = vm.newObject();
  define(api, "sum", (a, b, c, d) =>
    vm.newNumber(host.sum(vm.getNumber(a), vm.getNumber(b), vm.getNumber(c), vm.getNumber(d))),
  );
  define(api, "length", (text) => vm.newNumber(host.length(vm.getString(text))));
  define(api, "area", (point) => vm.newNumber(host.area({ x: field(point, "x"), y: field(point, "y") })));
  define(api, "keep", (action) => host.keep(action.dup()));
  define(api, "body", () => {
    const [body, object] = [host.body(), vm.newObject()];
    define(object, "push", (by) => vm.newNumber(body.push(vm.getNumber(by))));
    vm.defineProp(object, "x", { get: () => vm.newNumber(body.x) });
    return object;
  });
  const emit = vm.newFunction("emit", (name, payload) => void peer.onEmit(vm.dump(payload), vm.getString(name)));

  const exported = vm.unwrapResult(vm.evalCode(scriptText("work.js"), "work.js", { type: "module" }));
  const work = call(vm.getProp(exported, "makeWork"), api, emit);
  const receive = vm.getProp(work, "receive");
  return Object.assign(peer, {
    run: (name, turns) => call(vm.getProp(work, name), vm.newNumber(turns)).consume((result) => vm.dump(result)),
    callBack: (dt) => vm.newNumber(dt).consume((value) => call(kept.action, value).dispose()),
    receive(payload) {
      const object = vm.newObject();
      for (const [key, value] of Object.entries(payload)) {
        (typeof value === "string" ? vm.newString(value) : vm.newNumber(value)).consume((item) =>
          vm.setProp(object, key, item),
        );
      }
      call(receive, object).dispose();
      object.dispose();
    },
  });
}
