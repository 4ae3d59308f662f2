// The map that bridges save their tables in, against a plain one.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { VersionedMap } from "../../dist/src/host/runtime/versioned-map.js";
import { Copy } from "../../dist/src/host/state/copy.js";
import { seeded } from "../support/seeded.js";

function copyOf(map) {
  const copy = new Copy(false);
  copy.add(map);
  return copy;
}

test("each version keeps its entries and their order, whatever is saved and loaded", () => {
  const { below, pick } = seeded("versions");
  const [map, saved] = [new VersionedMap(), []];
  let plain = new Map();
  for (let turn = 0; turn < 2500; turn++) {
    const [key, roll] = [below(300), below(200)];
    if (roll < 6) saved.push([copyOf(map), [...plain]]);
    else if (roll === 6 && saved.length > 0) {
      const [copy, entries] = pick(saved.slice(-4));
      copy.load();
      plain = new Map(entries);
    } else if (roll < 60) {
      assert.is(map.delete(key), plain.get(key));
      plain.delete(key);
    } else {
      plain.delete(key);
      plain.set(key, map.set(key, turn));
    }
    assert.is(map.size, plain.size);
    assert.is(String(map.keys().map((each) => [each, map.get(each)])), String([...plain]));
  }
});

test("a small change to a large map adds little to a copy", () => {
  const map = new VersionedMap();
  for (let key = 0; key < 10_000; key++) map.set(key, key);
  const first = copyOf(map);
  map.set(-1, 0);
  map.delete(5);
  assert.ok(copyOf(map).bytesBeyond(first) < first.bytesBeyond(undefined) / 100);
});

test.run();
