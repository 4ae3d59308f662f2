// "Did you mean".
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nearest } from "../../dist/src/spec/suggest.js";

test("a short or long form of a name finds it, and one letter does not suggest another", () => {
  const known = ["x", "a", "width", "integer", "left", "digit1", "f1"];
  const guesses = { w: "width", int: "integer", 1: "digit1", ArrowLeft: "left", widht: "width", X: "x" };
  for (const [name, found] of Object.entries(guesses)) assert.is(nearest(name, known), found);
  for (const name of ["z", "index", ""]) assert.is(nearest(name, known), undefined);
});

test("the search ends, however many names there are", () => {
  function* endless() {
    for (let n = 0; ; n++) yield `name${n}`;
  }
  assert.is(nearest("nmae7", endless()), "name7");
});

test.run();
