// Everything that `trestle gen` can write. A new target is one file and one line here.
import { nativeSpec } from "../spec/grown-structs.js";
import type { Spec } from "../spec/model.js";
import { ScriptApi } from "./script-api.js";

export interface TargetInput {
  readonly spec: Spec;
  /** Names the files: the stem of the spec's file or folder, in snake_case. `engine` for the engine's own API. */
  readonly name: string;
  /** The engine's own API, for the targets that describe it beside `spec`. */
  readonly engine?: Spec;
  /** The annotated headers that `spec` came from, as `#include` finds them from the output folder. */
  readonly headers?: readonly string[];
}

/** The text of each file, by its path inside the output folder. */
export type GeneratedFiles = Record<string, string>;

export interface Target {
  /** For `--help`. */
  readonly summary: string;
  /** A pure function of its input. Imports its generator when called, so that unused ones cost nothing. */
  generate(input: TargetInput): Promise<GeneratedFiles>;
}

function native(input: TargetInput): TargetInput {
  return { ...input, spec: nativeSpec(input.spec), engine: input.engine && nativeSpec(input.engine) };
}

export const TARGETS: Readonly<Record<string, Target>> = {
  dts: {
    summary: "editor types for JavaScript and TypeScript",
    generate: async ({ spec, engine }) => ({
      "engine.d.ts": (await import("./dts.js")).dts(new ScriptApi(spec, engine)),
    }),
  },
  pyi: {
    summary: "editor types for Python",
    generate: async ({ spec, engine }) => ({
      "engine.pyi": (await import("./pyi.js")).pyi(new ScriptApi(spec, engine)),
      ...(await import("./pyi.js")).pytestStub(new ScriptApi(spec, engine)),
    }),
  },
  luals: {
    summary: "editor types for Lua",
    generate: async ({ spec, engine }) => (await import("./luals.js")).lualsFiles(new ScriptApi(spec, engine)),
  },
  c: {
    summary: "C89 headers, for plugins that call the API or provide it",
    generate: async (input) => (await import("./native/c.js")).cHeaders(native(input)),
  },
  cpp: {
    summary: "the C++ file that fills the call table from annotated headers",
    generate: async (input) => (await import("./native/cpp.js")).cppTable(input),
  },
  rust: {
    summary: "Rust modules for plugins: the raw tables and safe wrappers",
    generate: async (input) => (await import("./native/rust.js")).rustModules(native(input)),
  },
  csharp: {
    summary: "C# classes that call the C table",
    generate: async (input) => (await import("./csharp/api.js")).csharp(native(input)),
  },
  beef: {
    summary: "Beef classes that call the C table",
    generate: async (input) => (await import("./beef.js")).beef(native(input)),
  },
  markdown: {
    summary: "the API reference",
    generate: async ({ spec, name }) => ({ [`${name}.md`]: (await import("./markdown.js")).markdown(spec, name) }),
  },
  json: {
    summary: "the model, for your own tools",
    generate: async ({ spec, name }) => ({ [`${name}.json`]: (await import("./json.js")).jsonModel(nativeSpec(spec)) }),
  },
  host: {
    summary: "TypeScript interfaces for the implementation",
    generate: async ({ spec, name }) => ({ [`${name}-host.d.ts`]: (await import("./host-types.js")).hostTypes(spec) }),
  },
};
