// The `json` interface.
import type { EngineContext } from "../context.js";
import type { JsonApi } from "../generated/api.js";
import { decodeJson } from "./decode.js";
import { encodeJson } from "./encode.js";

export function createJson({ effort }: EngineContext): JsonApi {
  const spend = (bytes: number): void => effort.spend(bytes);
  return {
    decode(text) {
      spend(text.length);
      return decodeJson(text, "the text", spend);
    },
    encode: (value, indent) => encodeJson(value, indent, spend),
  };
}
