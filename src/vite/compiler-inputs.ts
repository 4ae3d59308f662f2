// The files besides the sources that a page's compiler reads, such as tsconfig.json. A site leaves them out.
import { platform } from "#platform";
import { isTypeScript } from "../../bridges/quickjs/resolve.js";
import { loadCompiler } from "../../bridges/quickjs/typescript/load.js";
import { isCurrent, type Translation } from "../../bridges/quickjs/typescript/translation.js";
import type { Folder } from "../host/platform.js";
import { filesOf, textOf } from "../web/build/translations.js";

export class CompilerInputs {
  private readonly known = new Map<string, Translation>();

  /** Only translating a file tells what it depends on. */
  async of(folder: Folder, paths: readonly string[]): Promise<string[]> {
    const files = filesOf(folder);
    const inputs = ["tsconfig.json"];
    for (const path of paths.filter(isTypeScript)) {
      const source = textOf(files, path);
      if (source === undefined) continue;
      let translation = this.known.get(path);
      if (translation?.source !== source || !isCurrent(files, translation)) {
        translation = (await loadCompiler(platform))(files, path, source, () => {});
        this.known.set(path, translation);
      }
      for (const [, input, answer] of translation.inputs) if (answer !== null) inputs.push(input);
    }
    return inputs.filter((path) => folder.kind(path) === "file");
  }
}
