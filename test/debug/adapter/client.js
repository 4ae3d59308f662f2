// `trestle debug` as an editor uses it, through Microsoft's test client.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { PATIENCE_MS, until } from "../../support/browser.js";
import { commandPath } from "../../support/command.js";
import { folderWith } from "../../support/folders.js";

const threadId = 1;

/** A line of a script is named by a comment at its end, such as `-- @call`. */
class Client extends DebugClient {
  events = [];

  constructor(folder) {
    super(process.execPath, commandPath, "trestle");
    this.folder = folder;
    this.defaultTimeout = PATIENCE_MS;
    this.process = spawn(process.execPath, [commandPath, "debug"], {
      env: { ...process.env, BROWSER: "none", XDG_DATA_HOME: folderWith() },
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.process.stdin.on("error", () => undefined);
    this.closed = once(this.process, "close").then(([status]) => status);
    this.connect(this.process.stdout, this.process.stdin);
    for (const name of ["output", "stopped", "breakpoint", "exited", "terminated"]) {
      this.on(name, (event) => this.events.push(event));
    }
  }

  bodies(name) {
    return this.events.filter(({ event }) => event === name).map(({ body }) => body);
  }

  /** The lines that have come in one category. */
  printed(category = "stdout") {
    const texts = this.bodies("output").flatMap((body) => (body.category === category ? body.output : []));
    return texts.join("").split("\n").slice(0, -1);
  }

  lineOf(file, mark) {
    const lines = readFileSync(join(this.folder, file), "utf8").split("\n");
    const line = lines.findIndex((text) => text.endsWith(`@${mark}`)) + 1;
    if (line === 0) throw new Error(`${file} has no line @${mark}`);
    return line;
  }

  /** Each is a mark, or has one as `at`, or has a `line`. */
  async breakAt(file, ...wishes) {
    const breakpoints = wishes
      .map((wish) => (typeof wish === "string" ? { at: wish } : wish))
      .map(({ at, ...rest }) => (at ? { line: this.lineOf(file, at), ...rest } : rest));
    const source = { path: join(this.folder, file) };
    return (await this.setBreakpointsRequest({ source, breakpoints })).body.breakpoints;
  }

  /** Initializes and launches. Breakpoints can then be set, until `go("configurationDone")`. */
  async begin({ program = "", ...rest } = {}) {
    const launch = { program: join(this.folder, program), headless: true, seed: 1, ...rest };
    await Promise.all([this.waitForEvent("initialized"), this.launch(launch)]);
    return this;
  }

  /** Sends a request, and waits for the next stop. Gives its mark or else its place, or "ended". */
  async go(command = "continue") {
    const known = this.events.length;
    await this.send(command, { threadId });
    return this.nextStop(known);
  }

  async nextStop(known = this.events.length) {
    const isEnd = ({ event }) => event === "stopped" || event === "terminated";
    while (!this.events.slice(known).some(isEnd)) await this.news();
    const { event, body } = this.events.slice(known).find(isEnd);
    if (event === "terminated") return "ended";
    this.cause = body;
    this.frames = (await this.stackTraceRequest({ threadId })).body.stackFrames;
    return this.places[0];
  }

  /** The stack of the last stop. */
  get places() {
    return this.frames.map(({ source, line }) => {
      const text = readFileSync(source.path, "utf8").split("\n")[line - 1];
      return /@(\w+)$/.exec(text)?.[1] ?? `${basename(source.path)}:${line}`;
    });
  }

  /** Gives where each of these requests stops. */
  async walk(...commands) {
    const places = [];
    for (const command of commands) places.push(await this.go(command));
    return places;
  }

  async value(expression, { level = 0, context = "watch" } = {}) {
    return (await this.evaluateRequest({ expression, context, frameId: this.frames[level].id })).body.result;
  }

  /** By name. */
  async members(variablesReference, rest = {}) {
    const { variables } = (await this.variablesRequest({ variablesReference, ...rest })).body;
    return Object.fromEntries(variables.map((each) => [each.name, each]));
  }

  /** The variable at a path such as "hero.x", in the first scope that has it, with the reference of its `parent`. */
  async variable(path, level = 0) {
    const [first, ...rest] = path.split(".");
    const { scopes } = (await this.scopesRequest({ frameId: this.frames[level].id })).body;
    for (let { variablesReference: parent } of scopes) {
      let found = (await this.members(parent))[first];
      if (!found) continue;
      for (const name of rest)
        [parent, found] = [found.variablesReference, (await this.members(found.variablesReference))[name]];
      return { ...found, parent };
    }
    throw new Error(`No scope has ${first}`);
  }

  async assign(path, value, level = 0) {
    const { parent, name } = await this.variable(path, level);
    return (await this.setVariableRequest({ variablesReference: parent, name, value })).body.value;
  }

  /** The message with which a request is refused. */
  refusal(command, given) {
    return this.send(command, given).then(
      () => "it was not refused",
      (error) => error.message,
    );
  }

  url() {
    return until(() => /http:\S+/.exec(this.printed("console").join(" "))?.[0]);
  }

  async exitCode() {
    await until(() => this.bodies("terminated").length > 0);
    return this.bodies("exited")[0].exitCode;
  }

  news() {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(new Error(`No stop came: ${JSON.stringify(this.events.slice(-5))}`)),
        PATIENCE_MS,
      );
      const hear = () => {
        clearTimeout(timer);
        resolve(this.off("stopped", hear).off("terminated", hear));
      };
      this.on("stopped", hear).on("terminated", hear);
    });
  }
}

/** Gives `open(files)`, which takes a folder too. Each adapter is ended after its case of `test`. */
export function clients(test) {
  const all = [];
  test.after.each(() =>
    Promise.all(
      all.splice(0).map((client) => {
        client.process.stdin.end();
        return client.closed;
      }),
    ),
  );
  return (files = {}) => {
    all.push(new Client(typeof files === "string" ? files : folderWith(files)));
    return all.at(-1);
  };
}
