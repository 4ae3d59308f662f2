// AbortController and AbortSignal.
// biome-ignore-all lint/complexity/noArguments: the standards tell a missing argument from undefined
({ own, after, apply, array, exception, expose, isObject, need, requires, CONTENTS }) => {
  const { Event, EventTarget, add, dispatch, drop, remove } = need("events");
  /** Only what has this can make a signal. */
  const KEY = {};

  let stateOf;

  function abort(signal, given) {
    const state = stateOf(signal);
    if (state.isAborted) return;
    const reason = given === undefined ? exception("This operation was aborted", "AbortError") : given;
    const all = [signal];
    for (let at = 0; at < state.followers.length; at++) array.push(all, state.followers[at]);
    for (let at = 0; at < all.length; at++) {
      const each = stateOf(all[at]);
      each.isAborted = true;
      each.reason = reason;
      for (let index = 0; index < each.sources.length; index++) remove(stateOf(each.sources[index]).followers, all[at]);
      each.sources.length = 0;
    }
    for (let at = 0; at < all.length; at++) {
      const { tied } = stateOf(all[at]);
      while (tied.length > 0) drop(tied[0]);
      dispatch(all[at], new Event("abort"), true);
    }
  }

  function follow(signal, source) {
    const { followers } = stateOf(source);
    if (followers.length > 0 && followers[followers.length - 1] === signal) return;
    array.push(followers, signal);
    array.push(stateOf(signal).sources, source);
  }

  const { callHandler } = {
    callHandler(event) {
      const { handler } = stateOf(this);
      if (typeof handler === "function") apply(handler, this, [event]);
    },
  };

  class AbortSignal extends EventTarget {
    #state = {
      isAborted: false,
      reason: undefined,
      handler: null,
      /** The listener that calls `handler`. */
      listener: undefined,
      /** The listeners that end with it. */
      tied: [],
      /** Signals from `any` follow only those that follow none. */
      sources: [],
      followers: [],
    };

    constructor(key = undefined) {
      if (key !== KEY) throw new own.TypeError("AbortSignal has no constructor. Take one from an AbortController.");
      super();
    }

    static abort(reason = undefined) {
      const signal = new AbortSignal(KEY);
      abort(signal, reason);
      return signal;
    }

    static timeout(milliseconds) {
      const delay = +milliseconds;
      if (!(delay > -1 && delay < 2 ** 53)) throw new own.TypeError("AbortSignal.timeout takes a number from 0 up");
      const signal = new AbortSignal(KEY);
      // Made here, its stack has the line that set the time.
      const reason = exception("The operation was aborted due to timeout", "TimeoutError");
      after(() => abort(signal, reason), delay - (delay % 1));
      return signal;
    }

    static any(signals) {
      requires("AbortSignal.any", 1, arguments.length);
      const given = [];
      let aborted;
      for (const each of signals) {
        if (stateOf(each).isAborted) aborted ??= each;
        array.push(given, each);
      }
      const signal = new AbortSignal(KEY);
      if (aborted) abort(signal, aborted.#state.reason);
      for (let at = 0; at < given.length && !aborted; at++) {
        const { sources } = given[at].#state;
        if (sources.length === 0) follow(signal, given[at]);
        for (let index = 0; index < sources.length; index++) follow(signal, sources[index]);
      }
      return signal;
    }

    get aborted() {
      return this.#state.isAborted;
    }

    get reason() {
      return this.#state.reason;
    }

    get onabort() {
      return this.#state.handler;
    }

    set onabort(handler) {
      const state = this.#state;
      state.handler = isObject(handler) ? handler : null;
      const options = { capture: false, once: false, passive: false, signal: undefined };
      if (state.handler) state.listener ??= add(this, "abort", callHandler, options);
      else if (state.listener) {
        drop(state.listener);
        state.listener = undefined;
      }
    }

    throwIfAborted() {
      if (this.#state.isAborted) throw this.#state.reason;
    }

    [CONTENTS]() {
      const { isAborted, reason } = this.#state;
      return isAborted ? { aborted: true, reason } : { aborted: false };
    }

    static {
      stateOf = (value) => {
        if (isObject(value) && #state in value) return value.#state;
        throw new own.TypeError("expected an AbortSignal");
      };
    }
  }

  class AbortController {
    #signal = new AbortSignal(KEY);

    get signal() {
      return this.#signal;
    }

    abort(reason = undefined) {
      abort(this.#signal, reason);
    }

    [CONTENTS]() {
      return { signal: this.#signal };
    }
  }

  return { AbortController: expose(AbortController), AbortSignal: expose(AbortSignal), stateOf };
};
