// Counts the steps of a script that has fuel, through `sys.monitoring`: each start or resumption of a function in the
// game's files, and each jump backwards there.
import type { Fuel } from "../../src/host/fuel.js";
import type { Value } from "../../src/host/values/values.js";
import { CODE, STR } from "./binary/layout.js";
import { isGameFile } from "./frames.js";
import type { Parts } from "./parts.js";

/** sandbox/tracing.py has the other number that Python's documentation leaves free. */
const TOOL = 3;
const EVENTS = { start: 1, resume: 2, jump: 128 };

export function countSteps({ objects, values, link }: Parts, fuel: Fuel): void {
  const { c, heap, runtime, strings } = objects;
  const counter = { left: 0, most: 2 ** 30 };
  fuel.countIn(counter);
  const monitoring = objects.newAttribute(c.PyImport_AddModuleRef(strings.allocate("sys")[0]), "monitoring");
  const never = objects.newAttribute(monitoring, "DISABLE");

  /** Reading the whole of its file's name would cost more than the step. */
  function isGames(code: Value): boolean {
    const file = heap.word(code, CODE.file);
    const isAscii = (heap.word(file, STR.state) & STR.compactAscii) === STR.compactAscii;
    return isGameFile(isAscii ? String.fromCharCode(heap.u8[file + STR.asciiBytes] as number) : strings.peek(file));
  }

  /** It gets the code, the offset in that, and for a jump the offset that it leads to. */
  function onEvent(_self: Value, args: number, count: number): Value {
    const isForwards = count > 2 && values.quickNumber(heap.word(args, 2)) > values.quickNumber(heap.word(args, 1));
    if (isForwards || !isGames(heap.word(args, 0))) return objects.hold(never);
    if (--counter.left < 0 && !fuel.refill()) link.checkCall();
    return objects.none;
  }

  const ask = (name: string, ...args: Value[]): void =>
    objects.using(objects.newAttribute(monitoring, name), (fn) =>
      objects.drop(objects.made(objects.call(fn, values.newInteger(TOOL), ...args))),
    );
  const callback = c.PyCFunction_NewEx(objects.methodDefinition("step", runtime.addFunction(4, onEvent)), 0, 0);
  ask("use_tool_id", values.newString("trestle fuel"));
  for (const event of Object.values(EVENTS)) ask("register_callback", values.newInteger(event), objects.hold(callback));
  ask("set_events", values.newInteger(EVENTS.start | EVENTS.resume | EVENTS.jump));
}
