// Everything that `trestle gen` can write. A new target is one file and one line here.
import type { Spec } from "../spec/model.js";

export interface TargetInput {
  readonly spec: Spec;
  /** Names the files: the stem of the spec's file or folder, in snake_case. `engine` for the engine's own API. */
  readonly name: string;
  /** The engine's own API, when it is wanted beside `spec`. */
  readonly engine?: Spec;
}

/** The text of each file, by its path inside the output folder. */
export type GeneratedFiles = Record<string, string>;

export interface Target {
  /** For `--help`. */
  readonly summary: string;
  /** A pure function of its input. Imports its generator when called, so that unused ones cost nothing. */
  generate(input: TargetInput): Promise<GeneratedFiles>;
}

export const TARGETS: Readonly<Record<string, Target>> = {
  host: {
    summary: "TypeScript interfaces for the implementation",
    generate: async ({ spec, name }) => ({ [`${name}-host.d.ts`]: (await import("./host-types.js")).hostTypes(spec) }),
  },
};
