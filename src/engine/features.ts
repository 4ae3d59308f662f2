// The implementations of the game interfaces in api-spec/, by interface.
import type { EngineContext } from "./context.js";
import { createEvents } from "./events.js";
import { createServices } from "./services.js";
import { createTimers } from "./timers.js";

export type Features = ReturnType<typeof createFeatures>;

export function createFeatures(context: EngineContext) {
  return {
    apis: {
      timers: createTimers(context),
      events: createEvents(context),
      services: createServices(),
    },
  };
}
