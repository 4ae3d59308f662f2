// A Lua script under a debugger or a count of coverage. binary/events.ts has the other half.
import type { Debuggee, DebugLink } from "../../../src/host/debug/debuggee.js";
import type { DebugFrame, Call as FollowedCall } from "../../../src/host/debug/frames.js";
import type { Copy } from "../../../src/host/state/copy.js";
import { Call, Closure, FALSE, Instruction, Memory, Signal, SLOT, Thread } from "../binary/layout.js";
import { withoutFirstComment } from "../modules.js";
import type { Borrowed } from "./borrowed.js";
import { fateOfError, wouldCatch } from "./catching.js";
import { LuaFrame } from "./frame.js";
import { addLinesThatFire, lineAfter } from "./lines.js";
import type { Activation } from "./stack.js";
import { Tools } from "./tools.js";

export class LuaDebuggee implements Debuggee {
  private readonly tools: Tools;
  /** Whether any instruction is listed as quiet. */
  private hasQuiet = false;

  constructor(
    borrowed: Borrowed,
    private readonly link: DebugLink,
  ) {
    this.tools = new Tools(borrowed);
    borrowed.lua.runtime.onSignal = (thread, pc, previous) => {
      if (pc === Signal.newCode) this.codeChanged();
      else if (pc === Signal.error) this.raised(thread);
      else this.reached(thread, pc, previous);
    };
  }

  refilter(): void {
    if (this.hasQuiet) this.tools.lua.runtime.u8.fill(0, Memory.quiet, Memory.quiet + Memory.quietBytes);
    this.hasQuiet = false;
  }

  depth(): number {
    return this.tools.stack.depth();
  }

  frames(): DebugFrame[] {
    return this.tools.stack.all().map((activation) => new LuaFrame(this.tools, activation));
  }

  wouldCatch(level: number): boolean {
    const { borrowed, stack, reader } = this.tools;
    return wouldCatch(borrowed, stack, reader, level);
  }

  follow(level: number): FollowedCall {
    return this.tools.stack.follow(this.tools.stack.all()[level] as Activation);
  }

  interrupt(): void {
    this.tools.evaluator.isInterrupted = true;
    this.refilter();
  }

  resume(): void {
    this.tools.evaluator.release();
  }

  linesOf(file: string, source: string): number[] {
    const { lua, borrowed } = this.tools;
    lua.frames.addFile(file);
    const isCompiled = lua.compile(`@${file}`, withoutFirstComment(source));
    const result = lua.runtime.pop(lua.runtime.scratch);
    if (!isCompiled) {
      const { message, frames } = lua.frames.separate(lua.text(result) ?? "", []);
      throw borrowed.link.error(message, frames);
    }
    const lines = new Set<number>();
    addLinesThatFire(lua, lua.runtime.word(lua.runtime.word(result) + Closure.proto), lines);
    lua.runtime.collect(lua.runtime.scratch);
    return [...lines].sort((a, b) => a - b);
  }

  save(copy: Copy): void {
    copy.add(this.tools.evaluator);
  }

  load(): void {
    this.tools.stack.endAll();
    this.codeChanged();
  }

  private codeChanged(): void {
    this.tools.stack.forgetCode();
    this.refilter();
  }

  /** An instruction that can never fire under this filter is listed as quiet, and Lua does not tell of it again. */
  private reached(thread: number, pc: number, previous: number): void {
    const { lua, stack, evaluator } = this.tools;
    const { runtime } = lua;
    const call = runtime.word(thread + Thread.call);
    if (evaluator.isInterrupted) this.abort(thread, call, pc);
    const code = stack.codeOf(stack.protoOf(call));
    if (code) {
      const { file, start, lines } = code;
      const { filter, covers } = this.link;
      const line = lines[(pc - start) / Instruction.size];
      if (pc === start) stack.began(call);
      if (line && covers) this.link.cover(file, line);
      if (line && (filter.everyLine || filter.lines.get(file)?.has(line))) {
        const fires = previous >= pc || lineAfter(lines, (previous - start) / Instruction.size) !== line;
        if (fires) this.stopAt(thread, call, pc, () => this.link.line(file, line));
        return;
      }
      if (pc === start && filter.everyLine) return;
    }
    runtime.setWord(Memory.quiet + (pc & (Memory.quietBytes - 1)), pc);
    this.hasQuiet = true;
  }

  /** Between two instructions Lua notes neither its place nor the top of its stack, which a collection needs. */
  private stopAt(thread: number, call: number, pc: number, tell: () => void): void {
    const { runtime } = this.tools.lua;
    const savedPc = runtime.word(call + Call.savedPc);
    runtime.setWord(call + Call.savedPc, pc + Instruction.size);
    const top = runtime.top(thread) - runtime.word(thread + Thread.stack);
    runtime.setTop(thread, Math.max(runtime.top(thread), runtime.word(call + Call.top)));
    tell();
    runtime.setTop(thread, runtime.word(thread + Thread.stack) + top);
    runtime.setWord(call + Call.savedPc, savedPc);
  }

  private raised(thread: number): void {
    const { lua, stack, reader, texts, borrowed } = this.tools;
    if (this.link.filter.errors === "none") return;
    const fate = fateOfError(borrowed, stack, reader, thread);
    const error = reader.at(lua.runtime.top(thread) - SLOT);
    if (fate === "unseen" || reader.metafield(error, "__ends_test")) return;
    const text = reader.text(error);
    const message = text === undefined ? `the script raised ${texts.of(error)}` : lua.frames.separate(text, []).message;
    this.link.error(message, fate === "caught");
  }

  /** It raises at each instruction from now on, so no `pcall` can go on with the evaluation. */
  private abort(thread: number, call: number, pc: number): never {
    const { runtime } = this.tools.lua;
    runtime.setWord(call + Call.savedPc, pc + Instruction.size);
    runtime.setWord(thread + Thread.errorHandler, 0);
    runtime.setTop(thread, runtime.word(call + Call.top));
    runtime.push(thread, FALSE, 0);
    return runtime.api.lua_error(thread) as never;
  }
}
