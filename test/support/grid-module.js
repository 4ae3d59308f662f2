// A module with one class, as a plugin would add it. The IDL cannot say these.

export function gridModule() {
  const Grid = { kind: "handle", name: "Grid", verbatim: true, members: [] };
  const code = new Map();
  const any = { kind: "any" };
  const add = (role, name, { self, params = [], result = any }, implementation) => {
    const typed = params.map((each) => ({ name: each, type: any }));
    const fn = { role, name, owner: "Grid", verbatim: true, self, params: typed, result, slot: code.size, since: 1 };
    Grid.members.push(fn);
    code.set(fn, implementation);
  };
  let scale = 1;
  add("construct", "new", { params: ["size"], result: Grid }, (size) => ({ size, cells: {} }));
  add("construct", "unit", { result: Grid }, () => ({ size: 1, cells: {} }));
  add("get", "gridScale", {}, () => scale);
  add("set", "gridScale", { params: ["value"] }, (value) => (scale = value));
  add("get", "size", { self: Grid }, (grid) => grid.size);
  add("call", "isSame", { self: Grid, params: ["other"] }, (grid, other) => grid === other);
  add("getItem", "get", { self: Grid, params: ["key"] }, (grid, key) => grid.cells[key]);
  add("setItem", "set", { self: Grid, params: ["key", "value"] }, (grid, key, value) => (grid.cells[key] = value));
  const iface = { name: "grids", version: 1, functions: [], constants: [], types: [Grid], module: true };
  return { interfaces: ["grids"], spec: { interfaces: [iface], types: [Grid] }, bind: () => (fn) => code.get(fn) };
}
