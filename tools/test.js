// Runs each uvu file in test/ in a process of its own: node tools/test.js [PART-OF-A-PATH...]
// A file passes only if it exits with 0 and uvu reached its summary, so a test that never
// settles fails the run whether the process ends early or lingers.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";

const folder = process.env.TEST_FOLDER ?? "test";
const timeout = Number(process.env.TEST_FILE_TIMEOUT_MS ?? 600_000);
const filters = process.argv.slice(2);
const files = readdirSync(folder, { recursive: true })
  .filter((file) => file.endsWith(".test.js") && !/(^|[\\/])fixtures[\\/]/.test(file))
  .map((file) => join(folder, file))
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)))
  .sort();

const totals = { passed: 0, failed: 0, skipped: 0 };

function run(file) {
  const started = performance.now();
  const options = { timeout, killSignal: "SIGKILL", maxBuffer: 2 ** 28, env: { ...process.env, FORCE_COLOR: "0" } };
  return new Promise((resolve) => {
    execFile(process.execPath, [file], options, (error, stdout, stderr) => {
      const summary = stdout.match(/Total: +(\d+)\s+Passed: +(\d+)\s+Skipped: +(\d+)/);
      const [total, passed, skipped] = summary?.slice(1).map(Number) ?? [0, 0, 0];
      const ok = !error && total + skipped > 0;
      totals.passed += passed;
      totals.skipped += skipped;
      totals.failed += ok ? 0 : Math.max(total - passed, 1);
      const seconds = ((performance.now() - started) / 1000).toFixed(1);
      console.log(`${ok ? "ok  " : "FAIL"} ${file} (${passed} of ${total}, ${seconds} s)`);
      if (!ok) console.log(stdout + stderr + (summary ? "" : "\nThis file ended before its tests did."));
      else for (const line of stdout.match(/^SKIPPED.*/gm) ?? []) console.log(`     ${line}`);
      resolve();
    });
  });
}

const waiting = [...files];
await Promise.all(
  Array.from({ length: Math.min(availableParallelism(), 8) }, async () => {
    while (waiting.length > 0) await run(waiting.shift());
  }),
);

console.log(`\n${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
if (totals.failed > 0 || files.length === 0) process.exitCode = 1;
