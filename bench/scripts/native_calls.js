import { hosted, native, services } from "engine";

const apis = { hosted, native };

services.provide("numbers", ({ api, turns }) => {
  const { add } = apis[api];
  let sum = 0;
  for (let i = 0; i < turns; i++) sum += add(1, 2, 3, 4);
  return sum;
});

services.provide("string", ({ api, turns }) => {
  const { length } = apis[api];
  let sum = 0;
  for (let i = 0; i < turns; i++) sum += length("hello, world");
  return sum;
});

services.provide("back", ({ turns }) => native.callHost(turns));
