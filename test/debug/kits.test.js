// A test file under the debugger shows nothing of its kit, and stops where a test fails.
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { clients } from "./adapter/client.js";

const open = clients(test);

for (const file of ["sums_spec.lua", "test_sums.py"]) {
  test(`${file} stops at its failed assertion, and not at an error that it expects`, async () => {
    const client = await open(join(import.meta.dirname, "fixtures/kits")).begin({ program: file });
    await client.setExceptionBreakpointsRequest({ filters: ["uncaught"] });
    await client.breakAt(file, "call");
    assert.is(await client.go("configurationDone"), "call");
    assert.is(await client.go("stepIn"), "add");
    assert.equal(client.places, ["add", "call"]);
    assert.equal(await client.walk("stepIn", "stepIn", "continue"), ["passing", "failing", "failing"]);
    assert.equal([client.cause.reason, client.places], ["exception", ["failing"]]);
    const [locals] = (await client.scopesRequest({ frameId: client.frames[0].id })).body.scopes;
    assert.equal(Object.keys(await client.members(locals.variablesReference)), ["sum"]);
    assert.is(await client.go(), "ended");
  });
}

test.run();
