#!/usr/bin/env node
// Starts the `trestle` command. Resolving and compiling its modules one by one would take longer than
// all else before a first frame, so the build makes one script of program.ts, and V8's code for it is cached.
import { diskCache } from "../platform/disk-cache.js";
import { VERSION } from "../version.js";
import { TEST_CHILD } from "./test/child-argument.js";

const { readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { fileURLToPath } = process.getBuiltinModule("node:url");
const { Script } = process.getBuiltinModule("node:vm");

const bundle = new URL("../../command.cjs", import.meta.url);
const source = readFileSync(bundle);
/** The first line has the bundle's hash. V8 itself would take the code of any source of the same length. */
const stamp = source.subarray(0, source.indexOf("\n"));
/** Each of these has a cache of its own, with the functions that it runs. Other commands borrow the first. */
const ROLES = ["run", "test", TEST_CHILD];
const role = ROLES.find((each) => each === process.argv[2]);
const cacheName = `command-${role ?? ROLES[0]}-${VERSION}-${process.version}-${process.arch}`;

const entry = await diskCache.read(cacheName);
const cachedData = entry && stamp.equals(entry.subarray(0, stamp.length)) ? entry.subarray(stamp.length) : undefined;
const script = new Script(source.toString(), { filename: fileURLToPath(bundle), cachedData });

const program = { exports: {} as typeof import("./program.js") };
const metaOf = (path: string): object => ({ url: new URL(path, bundle).href, resolve: import.meta.resolve });
script.runInThisContext()(program, createRequire(bundle), metaOf);
await program.exports.main();

// Only now does V8 have code for the functions that the command needs.
if (role && !process.exitCode && (!cachedData || script.cachedDataRejected)) {
  await diskCache.write(cacheName, Buffer.concat([stamp, script.createCachedData()]));
}
// A plugin's thread must not keep the parent waiting.
if (role === TEST_CHILD) process.exit();
