// The globals of the web that a script has. They give way to the DOM's or Node's types, where a project has those.
declare module "trestle:web" {
  export {};
  type Members<Own> = typeof globalThis extends { onmessage: any } | { Buffer: any } ? {} : Own;
  type Codec<Own> = typeof globalThis extends { onmessage: any } ? {} : Own;
  type Value<Name extends keyof typeof globalThis, Own> = "onmessage" extends keyof typeof globalThis ? (typeof globalThis)[Name] : Own;

  type Parts = Record<"href" | "protocol" | "username" | "password" | "host" | "hostname" | "port" | "pathname" | "search" | "hash", string>;
  interface Url extends Parts {
    readonly origin: string;
    readonly searchParams: URLSearchParams;
    toJSON(): string;
  }
  interface Params extends Iterable<[string, string]> {
    readonly size: number;
    append(name: string, value: string): void;
    set(name: string, value: string): void;
    delete(name: string, value?: string): void;
    get(name: string): string | null;
    getAll(name: string): string[];
    has(name: string, value?: string): boolean;
    sort(): void;
    keys(): IterableIterator<string>;
    values(): IterableIterator<string>;
    entries(): IterableIterator<[string, string]>;
    forEach(visit: (value: string, name: string, params: URLSearchParams) => void, receiver?: unknown): void;
  }
  interface Encoder {
    readonly encoding: string;
    encode(text?: string): ReturnType<Uint8Array["slice"]>;
    encodeInto(text: string, bytes: Uint8Array): { read: number; written: number };
  }
  interface Decoder {
    readonly encoding: string;
    readonly fatal: boolean;
    readonly ignoreBOM: boolean;
    decode(bytes?: ArrayBufferLike | ArrayBufferView, options?: { stream?: boolean }): string;
  }
  type EventOptions = { bubbles?: boolean; cancelable?: boolean; composed?: boolean };
  interface BaseEvent extends Readonly<Required<EventOptions>> {
    readonly type: string;
    readonly target: EventTarget | null;
    readonly currentTarget: EventTarget | null;
    readonly defaultPrevented: boolean;
    readonly eventPhase: number;
    readonly isTrusted: boolean;
    /** Milliseconds of game time. */
    readonly timeStamp: number;
    composedPath(): EventTarget[];
    preventDefault(): void;
    stopPropagation(): void;
    stopImmediatePropagation(): void;
  }
  type Listener = ((event: Event) => void) | { handleEvent(event: Event): void } | null;
  interface Target {
    addEventListener(type: string, listener: Listener, options?: boolean | { capture?: boolean; once?: boolean; passive?: boolean; signal?: AbortSignal }): void;
    removeEventListener(type: string, listener: Listener, options?: boolean | { capture?: boolean }): void;
    dispatchEvent(event: Event): boolean;
  }
  interface Signal extends EventTarget {
    readonly aborted: boolean;
    readonly reason: any;
    onabort: ((this: AbortSignal, event: Event) => void) | null;
    throwIfAborted(): void;
  }
  interface Controller {
    readonly signal: AbortSignal;
    abort(reason?: unknown): void;
  }
  interface Random {
    /** The numbers follow the game's seed, so they are no secret. */
    getRandomValues<T extends ArrayBufferView>(array: T): T;
    randomUUID(): `${string}-${string}-${string}-${string}-${string}`;
  }

  global {
    interface URL extends Members<Url> {}
    var URL: Value<"URL", {
      prototype: URL;
      new (url: string | URL, base?: string | URL): URL;
      canParse(url: string | URL, base?: string | URL): boolean;
      parse(url: string | URL, base?: string | URL): URL | null;
    }>;
    interface URLSearchParams extends Members<Params> {}
    var URLSearchParams: Value<"URLSearchParams", {
      prototype: URLSearchParams;
      new (given?: string | Iterable<readonly string[]> | Record<string, string>): URLSearchParams;
    }>;
    interface TextEncoder extends Codec<Encoder> {}
    var TextEncoder: Value<"TextEncoder", { prototype: TextEncoder; new (): TextEncoder }>;
    interface TextDecoder extends Codec<Decoder> {}
    var TextDecoder: Value<"TextDecoder", {
      prototype: TextDecoder;
      new (label?: string, options?: { fatal?: boolean; ignoreBOM?: boolean }): TextDecoder;
    }>;
    interface Event extends Members<BaseEvent> {}
    var Event: Value<"Event", { prototype: Event; new (type: string, options?: EventOptions): Event }>;
    interface CustomEvent<T = any> extends Event {
      readonly detail: T;
    }
    var CustomEvent: Value<"CustomEvent", {
      prototype: CustomEvent;
      new <T>(type: string, options?: EventOptions & { detail?: T }): CustomEvent<T>;
    }>;
    interface EventTarget extends Members<Target> {}
    var EventTarget: Value<"EventTarget", { prototype: EventTarget; new (): EventTarget }>;
    interface AbortSignal extends Members<Signal> {}
    var AbortSignal: Value<"AbortSignal", Function & {
      prototype: AbortSignal;
      abort(reason?: unknown): AbortSignal;
      any(signals: Iterable<AbortSignal>): AbortSignal;
      /** On game time. */
      timeout(milliseconds: number): AbortSignal;
    }>;
    interface AbortController extends Members<Controller> {}
    var AbortController: Value<"AbortController", { prototype: AbortController; new (): AbortController }>;
    interface DOMException extends Members<Error & { readonly code: number }> {}
    var DOMException: Value<"DOMException", { prototype: DOMException; new (message?: string, name?: string): DOMException }>;
    var crypto: Value<"crypto", Random>;
    var self: Value<"self", typeof globalThis>;
    var global: typeof globalThis;

    function atob(base64: string): string;
    function btoa(text: string): string;
    function structuredClone<T>(value: T, options?: { transfer?: ArrayBuffer[] }): T;

    interface ImportMeta {
      url: string;
    }
    namespace NodeJS {
      interface ProcessEnv extends Record<string, string | undefined> {}
      interface Process {
        env: ProcessEnv;
      }
    }
    var process: NodeJS.Process;
  }
}
