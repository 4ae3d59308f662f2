// What an entity or another handle holds. The engine's getters only read. An embedder's might do anything, so none is called.
import { types } from "node:util";
import type { Entity } from "../../engine/generated/api.js";
import { engineSpec } from "../../engine/spec.js";
import { type DebugValue, EvaluationError, type Members, type Variable } from "../../host/debug/frames.js";
import type { GameFrame } from "../../host/debug/stack.js";
import type { Script } from "../../host/script.js";
import { allMembers } from "../../spec/lineage.js";
import type { Fn, HandleType } from "../../spec/model.js";
import { hostName } from "../../spec/names.js";
import { SUBSCRIPTION } from "../../spec/subscription.js";
import { plainValue, readLiteral, withFields } from "./plain-values.js";

const UNREAD = { ...withFields([]), type: "", text: "(evaluate it to read it)" };
/** So many properties show in a handle's one line. */
const SHOWN_PROPERTIES = 4;

/** A value of a script's, with its properties if it is a handle. */
export function opened(value: DebugValue, frame: GameFrame): DebugValue {
  if (value.handle === undefined) return value;
  const { object, type } = frame.script.handles.live.get(value.handle) ?? {};
  if (!object || !type) return { ...value, text: `${value.type} (ended)` };
  const properties = propertiesOf(object, type, frame);
  const shown = properties.filter((each) => each.value.type === "number").slice(0, SHOWN_PROPERTIES);
  const summary = shown.map((each) => `${each.name}: ${each.value.text}`).join(", ");
  const members: Members = withFields([...properties, ...value.fields(0, value.fieldCount)], (name, code) => {
    const setter = accessors(type, "set").find((fn) => spelling(fn, frame.script) === name);
    if (!setter) return properties.some((each) => each.name === name) ? refuse(name) : value.set(name, code);
    const literal = readLiteral(frame.evaluate(code).text, setter);
    frame.script.slot(setter).code(object, literal);
    return plainValue(literal, frame.script);
  });
  return { ...members, type: value.type, text: summary ? `${type.name} {${summary}}` : value.text };
}

function propertiesOf(object: object, type: HandleType, { script }: GameFrame): Variable[] {
  const isEngines = type === SUBSCRIPTION || engineSpec().types.includes(type);
  const properties = accessors(type, "get").map((fn) => ({
    name: spelling(fn, script),
    value: isEngines ? read(() => script.slot(fn).code(object), script) : storedIn(object, fn, script),
  }));
  if (!isEngines || type.name !== "Entity") return properties;
  const entity = object as Entity;
  const data = (): object => Object.fromEntries(entity.keys().map((key) => [key, entity.get(key, null)]));
  return [
    ...properties,
    { name: "tags", value: read(() => entity.tags(), script) },
    { name: "data", value: read(data, script) },
  ];
}

function accessors(type: HandleType, role: "get" | "set"): Fn[] {
  return allMembers(type).filter((fn) => fn.role === role && fn.self && fn.params.length === Number(role === "set"));
}

function read(get: () => unknown, script: Script): DebugValue {
  try {
    return plainValue(get(), script);
  } catch (error) {
    return { ...UNREAD, text: `<${(error as Error).message}>` };
  }
}

/** An embedder's object may keep a property as a plain field. */
function storedIn(object: object, fn: Fn, script: Script): DebugValue {
  const field = types.isProxy(object) ? undefined : Object.getOwnPropertyDescriptor(object, hostName(fn));
  return field && "value" in field ? plainValue(field.value, script) : UNREAD;
}

function spelling(fn: Fn, { path }: Script): string {
  return /\.(lua|py)$/i.test(path) ? fn.name : hostName(fn);
}

function refuse(name: string): never {
  throw new EvaluationError(`"${name}" cannot be set here. Call a method of the handle in the console.`);
}
