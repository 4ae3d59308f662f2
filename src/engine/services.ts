// Synchronous calls between scripts.
import type { Callback } from "../host/callback.js";
import type { Data } from "../host/data.js";
import { quote } from "../host/values/bad-value.js";
import { didYouMean } from "../spec/suggest.js";
import type { ServicesApi } from "./generated/api.js";
import { Listeners } from "./listeners.js";

type Provider = Callback<[Data], Data>;

export function createServices(): ServicesApi {
  const providers = new Listeners<[Data], Data>();
  const providerOf = (name: string): Provider | undefined => providers.get(name)?.all[0];

  return {
    provide(name, handler) {
      const earlier = providerOf(name);
      const owner = earlier?.registration.owner;
      if (owner && owner !== handler.registration.owner) {
        throw new Error(`${owner.name} already provides the service ${quote(name)}. Choose another name.`);
      }
      earlier?.cancel();
      return providers.add(name, handler);
    },
    call(name, request) {
      const provider = providerOf(name);
      if (provider) return provider(request) ?? null;
      const hint = didYouMean(name, providers.names()) || " If it comes from a later script, call it from on_start.";
      throw new Error(`no script provides the service ${quote(name)}.${hint}`);
    },
    has: (name) => providerOf(name) !== undefined,
  };
}
