// Runs before a JavaScript test file. manifest.json has what the file may import, and the modules that define globals.
import "./engine-testing.js";
import { addOverlooked } from "./overlooked.js";
import { collect, declareAll } from "./tree.js";

// The bridge calls these after the file's top level, and runs the promise jobs between the two.
import.meta.collect = collect;
import.meta.declare = (file, text) => {
  addOverlooked(file, text);
  declareAll();
};
