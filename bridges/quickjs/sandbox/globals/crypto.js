// crypto, as far as it gives random values.
({ own, exception, expose, numbers, string, toStringTag, CONTENTS }, host) => {
  const MOST_BYTES = 65_536;
  const DIGITS = "0123456789abcdef";

  class Crypto {
    getRandomValues(array) {
      const kind = numbers[toStringTag](array);
      if (kind === undefined || string.slice(kind, 0, 5) === "Float") {
        throw exception("crypto.getRandomValues takes a typed array of integers", "TypeMismatchError");
      }
      if (numbers.byteLength(array) > MOST_BYTES) {
        throw exception("crypto.getRandomValues fills at most 65,536 bytes in one call", "QuotaExceededError");
      }
      host.fill(array);
      return array;
    }

    randomUUID() {
      const bytes = new own.Uint8Array(16);
      host.fill(bytes);
      bytes[6] = (bytes[6] & 0x0f) | 0x40; // the version
      bytes[8] = (bytes[8] & 0x3f) | 0x80; // the variant
      let text = "";
      for (let at = 0; at < 16; at++) {
        if (at >= 4 && at <= 10 && at % 2 === 0) text += "-";
        text += DIGITS[bytes[at] >> 4] + DIGITS[bytes[at] & 15];
      }
      return text;
    }

    [CONTENTS]() {
      return {};
    }
  }

  return { crypto: new (expose(Crypto))() };
};
