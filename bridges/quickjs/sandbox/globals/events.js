// Event, CustomEvent and EventTarget. There is no tree, so an event is only ever at its target.
// biome-ignore-all lint/complexity/noArguments: the standards tell a missing argument from undefined
({ own, apply, array, exception, expose, isObject, need, optionsOf, report, requires, time, CONTENTS }) => {
  const PHASES = { NONE: 0, CAPTURING_PHASE: 1, AT_TARGET: 2, BUBBLING_PHASE: 3 };

  let stateOf, listenersOf;

  class Event {
    #state;

    constructor(type, options = undefined) {
      requires("Event", 1, arguments.length);
      const name = `${type}`;
      const { bubbles, cancelable, composed } = optionsOf("Event", options);
      this.#state = {
        type: name,
        bubbles: !!bubbles,
        cancelable: !!cancelable,
        composed: !!composed,
        timeStamp: time() * 1000,
        isTrusted: false,
        isCancelled: false,
        target: null,
        /** Only while it is dispatched. */
        currentTarget: null,
        isPassive: false,
        isStopped: false,
        isStoppedAtOnce: false,
      };
    }

    get type() {
      return this.#state.type;
    }

    get target() {
      return this.#state.target;
    }

    get srcElement() {
      return this.#state.target;
    }

    get currentTarget() {
      return this.#state.currentTarget;
    }

    get eventPhase() {
      return this.#state.currentTarget ? PHASES.AT_TARGET : PHASES.NONE;
    }

    get bubbles() {
      return this.#state.bubbles;
    }

    get cancelable() {
      return this.#state.cancelable;
    }

    get composed() {
      return this.#state.composed;
    }

    get isTrusted() {
      return this.#state.isTrusted;
    }

    get timeStamp() {
      return this.#state.timeStamp;
    }

    get defaultPrevented() {
      return this.#state.isCancelled;
    }

    get returnValue() {
      return !this.#state.isCancelled;
    }

    set returnValue(value) {
      if (!value) cancel(this.#state);
    }

    get cancelBubble() {
      return this.#state.isStopped;
    }

    set cancelBubble(value) {
      if (value) this.#state.isStopped = true;
    }

    composedPath() {
      const { currentTarget } = this.#state;
      return currentTarget ? [currentTarget] : [];
    }

    preventDefault() {
      cancel(this.#state);
    }

    stopPropagation() {
      this.#state.isStopped = true;
    }

    stopImmediatePropagation() {
      this.#state.isStopped = this.#state.isStoppedAtOnce = true;
    }

    initEvent(type, bubbles = false, cancelable = false) {
      requires("Event.initEvent", 1, arguments.length);
      const state = this.#state;
      if (state.currentTarget) return;
      state.type = `${type}`;
      state.bubbles = !!bubbles;
      state.cancelable = !!cancelable;
      state.isTrusted = state.isCancelled = state.isStopped = state.isStoppedAtOnce = false;
      state.target = null;
    }

    [CONTENTS]() {
      const { type, cancelable, isCancelled } = this.#state;
      return { type, cancelable, defaultPrevented: isCancelled };
    }

    static {
      stateOf = (value) => (isObject(value) && #state in value ? value.#state : undefined);
    }
  }

  function cancel(state) {
    if (state.cancelable && !state.isPassive) state.isCancelled = true;
  }

  class CustomEvent extends Event {
    #detail;

    constructor(type, options = undefined) {
      requires("CustomEvent", 1, arguments.length);
      super(type, options);
      this.#detail = options?.detail ?? null;
    }

    get detail() {
      return this.#detail;
    }

    [CONTENTS]() {
      return { ...super[CONTENTS](), detail: this.#detail };
    }
  }

  const captures = (options) => !!(isObject(options) ? options.capture : options);

  function checkCallback(callback) {
    if (callback === undefined || callback === null || isObject(callback)) return;
    throw new own.TypeError("a listener must be a function, or an object with handleEvent");
  }

  /** Lists change in place, so that a reload can merge the game's own listeners with the top level's. */
  function remove(list, item) {
    let count = 0;
    for (let at = 0; at < list.length; at++) if (list[at] !== item) list[count++] = list[at];
    list.length = count;
  }

  function find(listeners, type, callback, capture) {
    for (let at = 0; at < listeners.length; at++) {
      const each = listeners[at];
      if (each.callback === callback && each.type === type && each.capture === capture) return each;
    }
  }

  function add(target, type, callback, { capture, once, passive, signal }) {
    const listeners = listenersOf(target);
    if (signal?.isAborted || find(listeners, type, callback, capture)) return undefined;
    const listener = { target, type, callback, capture, once, passive, signal, isRemoved: false };
    array.push(listeners, listener);
    if (signal) array.push(signal.tied, listener);
    return listener;
  }

  function drop(listener) {
    listener.isRemoved = true;
    remove(listenersOf(listener.target), listener);
    if (listener.signal) remove(listener.signal.tied, listener);
  }

  function notify(target, event, state, capture) {
    if (state.isStopped) return;
    const chosen = [];
    for (let at = 0, all = listenersOf(target); at < all.length; at++) {
      if (all[at].type === state.type && all[at].capture === capture) array.push(chosen, all[at]);
    }
    for (let at = 0; at < chosen.length && !state.isStoppedAtOnce; at++) {
      const { callback, once, passive, isRemoved } = chosen[at];
      if (isRemoved) continue;
      if (once) drop(chosen[at]);
      state.isPassive = passive;
      try {
        if (typeof callback === "function") apply(callback, target, [event]);
        else callback.handleEvent(event);
      } catch (error) {
        report(error);
      }
    }
  }

  function dispatch(target, event, isTrusted) {
    const state = stateOf(event);
    if (!state) throw new own.TypeError("dispatchEvent takes an Event");
    if (state.currentTarget) throw exception(`the event "${state.type}" is being dispatched`, "InvalidStateError");
    state.isTrusted = isTrusted;
    state.target = state.currentTarget = target;
    try {
      notify(target, event, state, true);
      notify(target, event, state, false);
    } finally {
      state.currentTarget = null;
      state.isPassive = state.isStopped = state.isStoppedAtOnce = false;
    }
    return !state.isCancelled;
  }

  class EventTarget {
    #listeners = [];

    addEventListener(type, callback, options = undefined) {
      requires("addEventListener", 2, arguments.length);
      checkCallback(callback);
      const capture = captures(options);
      const { once, passive, signal } = isObject(options) ? options : { __proto__: null };
      const tie = signal === undefined ? undefined : need("abort").stateOf(signal);
      if (callback) add(this, `${type}`, callback, { capture, once: !!once, passive: !!passive, signal: tie });
    }

    removeEventListener(type, callback, options = undefined) {
      requires("removeEventListener", 2, arguments.length);
      checkCallback(callback);
      const listener = find(this.#listeners, `${type}`, callback, captures(options));
      if (listener) drop(listener);
    }

    dispatchEvent(event) {
      return dispatch(this, event, false);
    }

    [CONTENTS]() {
      return {};
    }

    static {
      listenersOf = (target) => target.#listeners;
    }
  }

  return {
    ...{ Event: expose(Event, PHASES), CustomEvent: expose(CustomEvent), EventTarget: expose(EventTarget) },
    ...{ add, dispatch, drop, remove },
  };
};
