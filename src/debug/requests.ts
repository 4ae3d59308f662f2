// The protocol's requests. The adapter itself takes `disconnect` and `terminate`.
import type { DebugProtocol } from "@vscode/debugprotocol";
import { fields, flag, listOf, optional, type Reader, text, whole } from "./arguments.js";
import type { Wish } from "./breakpoints/breakpoint.js";
import type { Body } from "./conversation.js";
import { THREAD } from "./dialect.js";
import { readLaunch } from "./launch.js";
import type { Session } from "./session.js";
import { realPath } from "./sources/paths.js";
import type { StepKind } from "./step.js";
import type { Stop } from "./stop/stop.js";
import type { Request } from "./wire.js";

type Handler = (session: Session, given: unknown) => Body;

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsEvaluateForHovers: true,
  supportsSetVariable: true,
  supportsStepBack: true,
  supportsExceptionInfoRequest: true,
  supportsTerminateRequest: true,
  supportsDelayedStackTraceLoading: true,
  exceptionBreakpointFilters: [
    { filter: "uncaught", label: "Uncaught errors", default: true },
    { filter: "all", label: "All errors", description: "Also those that a script catches", default: false },
  ],
};

function taking<T>(read: Reader<T>, handle: (session: Session, given: T) => Body): Handler {
  return (session, given) => handle(session, read(given ?? {}, ""));
}

function stopOf({ stop }: Session): Stop {
  if (!stop) throw new Error("The game is not stopped. Pause it first.");
  return stop;
}

function goOn(kind?: StepKind): Handler {
  return (session) => {
    stopOf(session);
    if (kind) session.control.beginStep(kind);
    session.stop = undefined;
    return kind ? undefined : { allThreadsContinued: true };
  };
}

function goBack(isStep: boolean): Handler {
  return (session) => {
    stopOf(session);
    if (session.control.goBack(isStep)) session.stop = undefined;
    // The client waits for a stop.
    else session.conversation.afterwards(() => session.announce({ reason: "step" }));
    return undefined;
  };
}

const readWish = fields({
  line: whole(),
  condition: optional(text),
  hitCondition: optional(text),
  logMessage: optional(text),
});

function setBreakpoints({ breakpoints, control, dialect }: Session, path: string, wishes: Wish[]): object {
  const known = new Set(breakpoints.hitCounts);
  const list = breakpoints.set(path, wishes);
  control.refilter();
  for (const { hits } of list) if (hits && !known.has(hits)) control.travel.countFromHere(hits);
  return { breakpoints: list.map((each) => ({ ...dialect.breakpoint(each), source: dialect.source(path) })) };
}

const HANDLERS: Record<string, Handler> = {
  initialize: taking(
    fields({ linesStartAt1: optional(flag), columnsStartAt1: optional(flag), pathFormat: optional(text) }),
    (session, { linesStartAt1 = true, columnsStartAt1 = true, pathFormat }) => {
      const { dialect } = session;
      [dialect.firstLine, dialect.firstColumn] = [Number(linesStartAt1), Number(columnsStartAt1)];
      dialect.usesUris = pathFormat === "uri";
      session.conversation.afterwards(() => session.link.event("initialized"));
      return CAPABILITIES;
    },
  ),
  launch: taking(readLaunch, (session, launch) => {
    if (session.isLaunched) throw new Error("This session has launched a program already.");
    return session.launch(launch).then(() => undefined);
  }),
  configurationDone: (session) => void session.configured(),

  setBreakpoints: taking(
    fields({
      source: fields({ path: text }),
      breakpoints: optional(listOf(readWish)),
      lines: optional(listOf(whole())),
    }),
    (session, { source, breakpoints, lines = [] }) => {
      const { dialect, sources, conversation } = session;
      const path = dialect.pathIn(source.path);
      const asked = breakpoints ?? lines.map((line) => readWish({ line }, "lines"));
      const wishes = asked.map((wish) => ({ ...wish, line: dialect.lineIn(wish.line) }));
      if (conversation.isHurried || wishes.length === 0) return setBreakpoints(session, path, wishes);
      return sources.prepare(realPath(path)).then(() => setBreakpoints(session, path, wishes));
    },
  ),
  setExceptionBreakpoints: taking(fields({ filters: listOf(text) }), ({ control }, { filters }) => {
    control.causes.errors = (["all", "uncaught"] as const).find((each) => filters.includes(each)) ?? "none";
    control.refilter();
    return { breakpoints: filters.map((each) => ({ verified: each === "all" || each === "uncaught" })) };
  }),

  threads: () => ({ threads: [{ id: THREAD, name: "Game" }] }),
  pause(session) {
    const { stop, control } = session;
    if (stop) session.conversation.afterwards(() => session.announce(stop.cause));
    else control.pause("pause");
    return undefined;
  },
  continue: goOn(),
  next: goOn("over"),
  stepIn: goOn("in"),
  stepOut: goOn("out"),
  stepBack: goBack(true),
  reverseContinue: goBack(false),

  stackTrace: taking(
    fields({ startFrame: optional(whole()), levels: optional(whole()) }),
    (session, { startFrame = 0, levels }) => {
      const { control, dialect, sources } = session;
      const { frameIds } = stopOf(session);
      const frames = control.stack.slice(startFrame, levels ? startFrame + levels : undefined);
      const files = new Map([...new Set(frames.map(({ file }) => file))].map((file) => [file, sources.inEditor(file)]));
      const stackFrames = frames.map((frame, index) => {
        const { path, lineOf } = files.get(frame.file) as ReturnType<typeof sources.inEditor>;
        return {
          id: frameIds[startFrame + index],
          name: frame.function ?? frame.findName?.() ?? `(${frame.file})`,
          source: dialect.source(path),
          line: dialect.lineOut(lineOf(frame.line)),
          column: dialect.firstColumn,
        };
      });
      return { stackFrames, totalFrames: frameIds.length };
    },
  ),
  scopes: taking(fields({ frameId: whole() }), (session, { frameId }) => ({ scopes: stopOf(session).scopes(frameId) })),
  variables: taking(
    fields({ variablesReference: whole(), filter: optional(text), start: optional(whole()), count: optional(whole()) }),
    (session, { variablesReference, filter, start = 0, count = 0 }) => ({
      variables: stopOf(session).variables(variablesReference, filter, start, count),
    }),
  ),
  evaluate: taking(
    fields({ expression: text, frameId: optional(whole()), context: optional(text) }),
    (session, { expression, frameId, context = "repl" }) =>
      context === "hover"
        ? stopOf(session).hover(expression, frameId)
        : stopOf(session).evaluate(expression, frameId, context !== "repl"),
  ),
  setVariable: taking(
    fields({ variablesReference: whole(), name: text, value: text }),
    (session, { variablesReference, name, value }) => stopOf(session).set(variablesReference, name, value),
  ),
  exceptionInfo(session) {
    const { reason, text: description } = stopOf(session).cause;
    if (reason !== "exception") throw new Error("The game has not stopped for an error.");
    return {
      exceptionId: "Error",
      description,
      breakMode: session.control.causes.errors === "all" ? "always" : "unhandled",
    };
  },
};

/** It throws what the client is to be told. */
export function answer(session: Session, { command, arguments: given }: Request): Body {
  if (!Object.hasOwn(HANDLERS, command)) throw new Error(`trestle debug has no request "${command}".`);
  return HANDLERS[command]?.(session, given);
}
