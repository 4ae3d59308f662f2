// Runs a script's top level, for the first time or after an edit, all or nothing.
import type { Registration } from "./callback.js";
import type { Core } from "./core.js";
import { applyEdits } from "./reload/keep.js";
import type { ReloadReport } from "./reload/report.js";
import type { Script } from "./script.js";

export function loadScript(core: Core, script: Script): void {
  transact(core, script, () => runFirst(core, script));
}

/** Throws what a load of `script` in place of `earlier` would, and leaves no trace. */
export function rehearseLoad(core: Core, script: Script, earlier: Script): void {
  const held = core.holdLog();
  try {
    core.transactions.rehearse(() =>
      whileLoading(script, () => {
        for (const registration of earlier.callbacks) registration.cancel();
        runFirst(core, script);
      }),
    );
  } catch (error) {
    held.end(true);
    throw error;
  }
  held.end(false);
}

function runFirst(core: Core, script: Script): void {
  core.transactions.began(script);
  script.use((sandbox) => script.asTopLevel(() => sandbox.run()));
}

export function reloadScript(core: Core, script: Script): ReloadReport | undefined {
  if (!script.journal) return void transact(core, script, () => runAgain(core, script));
  return applyEdits(core, script, (work) =>
    transact(core, script, () => {
      script.editing = true;
      script.use(work);
    }),
  );
}

function transact(core: Core, script: Script, work: () => void): void {
  core.transactions.run(() => {
    core.afterCommit(() => core.errors.clear(script.name));
    whileLoading(script, work);
    script.loaded = true;
  });
}

function whileLoading(script: Script, work: () => void): void {
  script.loading = true;
  try {
    work();
  } finally {
    script.loading = script.editing = false;
  }
}

/**
 * The rule "rerun". Every statement counts as edited and no call as repeated: what the old top level made gives way
 * to what the new one makes, except for what the state holds. The old callbacks end first, so that the new ones can
 * take their names.
 */
function runAgain(core: Core, script: Script): void {
  const heldObjects = (): Set<object | undefined> =>
    new Set(script.use((sandbox) => sandbox.stateHandles()).map((id) => core.handles.live.get(id)?.object));
  const oldCallbacks = [...script.callbacks].filter(({ topLevel }) => topLevel);
  const oldResources = [...script.resources].filter(({ topLevel }) => topLevel);
  const heldBefore = heldObjects();
  const isHeld = ({ callback }: Registration, held: Set<unknown>): boolean => held.has(callback);
  for (const registration of oldCallbacks) if (!isHeld(registration, heldBefore)) registration.cancel();

  for (const action of core.beforeReload) action(script);
  const firstNewId = core.handles.nextId;
  script.discardedDefaults.clear();
  script.use((sandbox) => sandbox.run());

  const held = heldObjects();
  const discarded = [...script.discardedDefaults].flatMap(
    (id) => (id >= firstNewId && core.handles.live.get(id)) || [],
  );
  const unwanted = [...oldResources, ...discarded].filter(({ object }) => !held.has(object));
  const unwantedObjects = new Set(unwanted.map(({ object }) => object));
  for (const registration of oldCallbacks) if (!isHeld(registration, held)) registration.cancel();
  for (const registration of script.callbacks) if (unwantedObjects.has(registration.callback)) registration.cancel();
  core.transactions.afterCommit(() => {
    for (const entry of unwanted) if (entry.owner === script) core.handles.dispose(entry);
  });
}
