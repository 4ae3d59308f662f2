// The `engine` interface itself.
import { type Callback, firingOrder } from "../host/callback.js";
import { CallbackList } from "../host/callback-list.js";
import type { Owner } from "../host/owner.js";
import { Script } from "../host/script.js";
import type { ScriptEvents } from "../host/scripts.js";
import { VERSION } from "../version.js";
import type { EngineContext } from "./context.js";
import type { EngineApi } from "./generated/api.js";

export function createLifeCycle({ core, loop, pause }: EngineContext): { api: EngineApi } & ScriptEvents {
  const [start, draw, reload, shutdown] = [list<[]>(), list<[]>(), list<[]>(), list<[]>()];
  const update = list<[dt: number]>();

  loop.on("start", () => {
    for (const owner of core.owners) if (owner.loaded) owner.started = true;
    start.fire();
  });
  loop.on("update", () => update.fire(loop.dt));
  loop.on("draw", () => draw.fire());

  const fireFor = (owner: Owner, callbacks: CallbackList<[]>): void =>
    core.calls.outside(() => {
      const own = [...owner.callbacks].filter(({ callback }) => callbacks.has(callback));
      for (const { callback } of own.sort(firingOrder)) callback();
    });

  /** Each of these stops or starts every other script's game too. */
  function checkMay(verb: string): void {
    const { current } = core.calls;
    if (current instanceof Script && !current.settings.allowQuit) {
      throw new Error(`${current.name} is not allowed to ${verb} the game`);
    }
  }

  return {
    reloaded: (script) => fireFor(script, reload),
    leaving: (script) => fireFor(script, shutdown),
    api: {
      getVersion: () => VERSION,
      printLog: (message) => core.log(message),
      onStart(action) {
        const { owner } = action.registration;
        if (owner.loading && owner.started && !owner.editing) action.cancel();
        return add(start, action);
      },
      onUpdate: (action) => add(update, action),
      onDraw: (action) => add(draw, action),
      onReload: (action) => add(reload, action),
      onShutdown: (action) => add(shutdown, action),
      frame: () => core.frame,
      time: () => core.time,
      pause() {
        checkMay("pause");
        pause.begin();
      },
      resume() {
        checkMay("resume");
        pause.end();
      },
      isPaused: () => pause.isOn,
      quit() {
        checkMay("end");
        loop.quitting = true;
      },
    },
  };
}

function list<Args extends unknown[]>(): CallbackList<Args> {
  return new CallbackList();
}

function add<Args extends unknown[]>(to: CallbackList<Args>, callback: Callback<Args, void>): Callback<Args, void> {
  to.add(callback);
  return callback;
}
