// Turns Tiled's XML into the shape of its JSON, so that one reader serves both.
import { SaxesParser } from "saxes";
import { checkDepth } from "../../engine/tilemaps/entry.js";
import type { MapFiles } from "../../engine/tilemaps/model.js";

type Json = Record<string, unknown>;

interface Element {
  readonly name: string;
  readonly json: Json;
  text: string;
}

/** Tiled writes about twenty at most. */
const MOST_ATTRIBUTES = 256;

const LAYER_TYPES = new Map([
  ["layer", "tilelayer"],
  ["objectgroup", "objectgroup"],
  ["imagelayer", "imagelayer"],
  ["group", "group"],
]);

/** The root's name is its "type". */
export function xmlAsJson(text: string, files: MapFiles): Json {
  const parser = new SaxesParser();
  const open: Element[] = [];
  let root: Json = {};
  let attributeCount = 0;
  const addText = (more: string): void => {
    const element = open.at(-1);
    if (element) element.text += more;
  };
  parser.on("error", ({ message }) => {
    throw new Error(`line ${parser.line} is not valid XML: ${message.replace(/^\d+:\d+: /, "")}`);
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("attribute", () => {
    if (++attributeCount > MOST_ATTRIBUTES)
      throw new RangeError(`in line ${parser.line}, an element has more than ${MOST_ATTRIBUTES} attributes`);
  });
  parser.on("opentag", ({ name, attributes }) => {
    attributeCount = 0;
    if (open.at(-1)?.name !== "data" && open.at(-1)?.name !== "chunk") files.countItems(1);
    checkDepth(open.length / 4);
    open.push({ name, json: { ...attributes }, text: "" });
  });
  parser.on("closetag", () => {
    const [element, parent] = [open.pop() as Element, open.at(-1)];
    if (parent) join(element, parent);
    else root = { ...element.json, type: element.name };
  });
  parser.write(text.trimStart()).close();
  return root;
}

/** Puts a finished element where JSON has it. */
function join({ name, json, text }: Element, { name: parentName, json: parent }: Element): void {
  const add = (key: string, item: unknown): void => {
    if (!Array.isArray(parent[key])) parent[key] = [];
    (parent[key] as unknown[]).push(item);
  };
  const layerType = LAYER_TYPES.get(name);
  if (layerType && parentName !== "tile") add("layers", { ...json, type: layerType });
  else if (name === "tile" && parentName !== "tileset") add("data", json.gid ?? 0);
  else if (name === "tile" || name === "chunk") add(`${name}s`, name === "tile" ? json : { data: text, ...json });
  else if (name === "tileset" || name === "object") add(`${name}s`, json);
  else if (name === "frame") add("frames", json);
  else if (name === "property" || name === "item") add("value", { ...json, value: propertyValue(json, text) });
  else Object.assign(parent, fieldsOf(name, json, text));
}

function propertyValue({ type, value, properties }: Json, text: string): unknown {
  if (type === "class") return properties ?? [];
  return value ?? (type === "list" ? [] : text);
}

function fieldsOf(name: string, json: Json, text: string): Json {
  switch (name) {
    case "properties":
      return { properties: json.value };
    case "animation":
      return { animation: json.frames };
    case "data":
      return { encoding: json.encoding, compression: json.compression, chunks: json.chunks, data: json.data ?? text };
    case "image":
      return { image: json.source, imagedata: json.data, transparentcolor: json.trans };
    case "polygon":
    case "polyline":
      return { [name]: (String(json.points ?? "").match(/\S+/g) ?? []).map(pointOf) };
    case "text":
      return { text: { text } };
    case "ellipse":
    case "capsule":
    case "point":
      return { [name]: true };
    case "objectgroup":
    case "tileoffset":
    case "grid":
      return { [name]: json };
    default:
      return {};
  }
}

function pointOf(pair: string): Json {
  const [x, y] = pair.split(",");
  return { x, y };
}
