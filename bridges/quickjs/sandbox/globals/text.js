// TextEncoder and TextDecoder.
// biome-ignore-all lint/complexity/noArguments: the standards tell a missing argument from undefined
({ own, expose, numbers, optionsOf, requires, string, toStringTag, CONTENTS }, host) => {
  const NO_BYTES = new own.ArrayBuffer(0);

  class TextEncoder {
    get encoding() {
      return "utf-8";
    }

    encode(text = "") {
      return host.encode(`${text}`);
    }

    encodeInto(text, bytes) {
      requires("TextEncoder.encodeInto", 2, arguments.length);
      if (numbers[toStringTag](bytes) !== "Uint8Array") throw new own.TypeError("encodeInto writes to a Uint8Array");
      return host.encodeInto(`${text}`, bytes);
    }

    [CONTENTS]() {
      return { encoding: "utf-8" };
    }
  }

  class TextDecoder {
    #encoding;
    #isFatal;
    #keepsMark;
    #pending = "";
    /** The stream has given text, so a byte order mark is now a character like any other. */
    #hasBegun = false;

    constructor(label = "utf-8", options = undefined) {
      const name = `${label}`;
      const { fatal, ignoreBOM } = optionsOf("TextDecoder", options);
      this.#encoding = host.encodingOf(name);
      if (this.#encoding === null) {
        const known = "utf-8, utf-16le, utf-16be and windows-1252 (latin1)";
        throw new own.RangeError(`TextDecoder has no encoding "${name}". It has ${known}.`);
      }
      this.#isFatal = !!fatal;
      this.#keepsMark = !!ignoreBOM;
    }

    get encoding() {
      return this.#encoding;
    }

    get fatal() {
      return this.#isFatal;
    }

    get ignoreBOM() {
      return this.#keepsMark;
    }

    decode(bytes = NO_BYTES, options = undefined) {
      const streams = !!optionsOf("TextDecoder.decode", options).stream;
      const how = { encoding: this.#encoding, isFatal: this.#isFatal, streams, pending: this.#pending };
      const { text, pending } = host.decode(bytes, how);
      const dropsMark = !this.#keepsMark && !this.#hasBegun;
      this.#pending = pending;
      this.#hasBegun = streams && (this.#hasBegun || !!text);
      if (text === null) throw new own.TypeError(`The bytes are not valid ${this.#encoding}`);
      return dropsMark && text !== "" && text[0] === "\ufeff" ? string.slice(text, 1) : text;
    }

    [CONTENTS]() {
      return { encoding: this.#encoding, fatal: this.#isFatal, ignoreBOM: this.#keepsMark };
    }
  }

  return { TextEncoder: expose(TextEncoder), TextDecoder: expose(TextDecoder) };
};
