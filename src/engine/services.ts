// Synchronous calls between scripts. A guest's services are named "guest:service", so that it takes no one's names.
import type { Callback } from "../host/callback.js";
import { type Data, dataSize } from "../host/data.js";
import { HOST_LIMITS } from "../host/limits.js";
import type { Owner } from "../host/owner.js";
import { quote } from "../host/values/bad-value.js";
import { didYouMean } from "../spec/suggest.js";
import type { EngineContext } from "./context.js";
import type { ServicesApi } from "./generated/api.js";
import { checkName, Listeners } from "./listeners.js";
import { megabytes } from "./quota.js";

type Provider = Callback<[Data], Data>;

export function createServices({ core: { calls } }: EngineContext): ServicesApi {
  const [ofGame, ofGuests] = [new Listeners<[Data], Data>(), new Listeners<[Data], Data>()];

  /** A guest reaches its own and the game's. It could use up another guest's limits, or have it stopped. */
  function providerOf(name: string): Provider | undefined {
    const guest = calls.current?.guest;
    const found =
      guest === undefined
        ? (ofGame.get(name) ?? ofGuests.get(name))
        : (ofGuests.get(`${guest}:${name}`) ?? ofGame.get(name));
    return found?.all[0];
  }

  function missing(name: string): Error {
    const guest = calls.current?.guest;
    const problem = `no script provides the service ${quote(name)}.`;
    if (guest !== undefined && name.includes(":"))
      return new Error(`${problem} A guest can call only its own and the game's.`);
    const guests = guest === undefined ? [...ofGuests.names()] : [];
    const whole = guests.find((each) => each.endsWith(`:${name}`));
    if (whole) return new Error(`${problem} A guest's has its name in front, as in ${quote(whole)}.`);
    const hint = didYouMean(name, [...ofGame.names(), ...guests]);
    return new Error(problem + (hint || " If it comes from a later script, call it from on_start."));
  }

  return {
    provide(name, handler) {
      checkName(name);
      const { guest } = handler.registration.owner;
      const [providers, key] = guest === undefined ? [ofGame, name] : [ofGuests, `${guest}:${name}`];
      const earlier = providers.get(key)?.all[0];
      const owner = earlier?.registration.owner;
      if (owner && owner !== handler.registration.owner) {
        throw new Error(`${owner.name} already provides the service ${quote(name)}. Choose another name.`);
      }
      earlier?.cancel();
      return providers.add(key, handler);
    },
    call(name, request) {
      const provider = providerOf(name);
      if (!provider) throw missing(name);
      checkSize(request, calls.current, "request");
      const answer = provider(request) ?? null;
      checkSize(answer, provider.registration.owner, "answer");
      return answer;
    },
    has: (name) => providerOf(name) !== undefined,
  };
}

/** The value has to fit in the memory of the script that gets it. */
function checkSize(value: Data, sender: Owner | undefined, what: string): void {
  if (!sender || sender.share === 1) return;
  const limit = sender.allowance(HOST_LIMITS.valueBytes);
  if (dataSize(value) <= limit) return;
  throw new RangeError(`the ${what} of ${sender.name} is larger than ${megabytes(limit)} MB, which is the limit`);
}
