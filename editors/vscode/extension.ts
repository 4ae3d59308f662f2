// Makes `trestle debug` VS Code's debugger of the type "trestle". VS Code shows what a provider throws.
import { dirname, resolve } from "node:path";
import * as vscode from "vscode";
import { defaultProgram } from "./default-program.js";
import { checkAdapter, findAdapter } from "./find-adapter.js";

const TYPE = "trestle";

export function activate({ subscriptions }: vscode.ExtensionContext): void {
  subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      resolveDebugConfiguration: (folder, given) => withDefaults(given, folder?.uri.fsPath),
      resolveDebugConfigurationWithSubstitutedVariables(folder, given) {
        const base = folder?.uri.fsPath ?? dirname(given.program);
        return { ...given, cwd: resolve(base, given.cwd ?? ".") };
      },
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      async createDebugAdapterDescriptor({ configuration: { cwd, program } }) {
        const adapter = findAdapter([resolve(cwd, program), cwd]);
        await checkAdapter(adapter);
        return new vscode.DebugAdapterExecutable(adapter.command, adapter.args);
      },
    }),
  );
}

/** With no launch file, `given` is empty but for `noDebug`. */
function withDefaults(given: Partial<vscode.DebugConfiguration>, folder?: string): vscode.DebugConfiguration {
  // The output panel counts as an editor too.
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const file = [activeTextEditor, ...visibleTextEditors].find((editor) => editor?.document.uri.scheme === "file");
  const program = given.program ?? defaultProgram(file?.document.uri.fsPath, folder);
  if (typeof program !== "string") throw new Error('"program" must be the path of a game or of a test file.');
  return { ...given, type: TYPE, request: given.request ?? "launch", name: given.name ?? "Trestle", program };
}
