// Loads the compiler, which the build has made into one script out of compiler/. It is a runtime's file and no
// module, so that no bundler has to read its megabytes, and no site carries it.
import type { Platform } from "../../../src/host/platform.js";
import type { Translate } from "./translation.js";

export const COMPILER_FILE = "trestle-engine/dist/typescript.txt";

let compiler: Translate | undefined;

export async function loadCompiler(platform: Platform): Promise<Translate> {
  const script = compiler ? undefined : await platform.runtimeFile(COMPILER_FILE);
  compiler ??= start(new TextDecoder().decode(script));
  return compiler;
}

/** For the middle of an import. */
export function compilerAtOnce(platform: Platform): Translate {
  compiler ??= start(platform.runtimeTextAtOnce(COMPILER_FILE));
  return compiler;
}

function start(script: string): Translate {
  const create = new Function(`${script}\nreturn compiler.translate;`) as () => Translate;
  let idle: Translate | undefined = create();
  return (files, file, source, checkTime) => {
    checkTime();
    // The parser keeps its state in variables, and does not clear them when it is interrupted.
    const translate = idle ?? create();
    idle = undefined;
    const translation = translate(files, file, source, checkTime);
    if ("code" in translation.result || !translation.result.isInterrupted) idle = translate;
    checkTime();
    return translation;
  };
}
