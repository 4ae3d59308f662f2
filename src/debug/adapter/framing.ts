// The Debug Adapter Protocol's messages on a stream: a header with the length, and then JSON.

const HEADER_END = "\r\n\r\n";
const MAX_HEADER_BYTES = 4096;
const MAX_BODY_BYTES = 64 * 2 ** 20;

export function framed(message: object): string {
  const json = JSON.stringify(message);
  return `Content-Length: ${Buffer.byteLength(json)}${HEADER_END}${json}`;
}

/** Gives the function that takes the stream's bytes. After a fault it goes on at the next header that has a length. */
export function messageReader(
  take: (message: unknown) => void,
  refuse: (why: string) => void,
): (chunk: Buffer) => void {
  let bytes: Buffer = Buffer.alloc(0);
  let length: number | undefined;

  const cut = (count: number): string => {
    const text = bytes.toString("utf8", 0, count);
    bytes = bytes.subarray(count);
    return text;
  };

  function readHeader(): boolean {
    const end = bytes.indexOf(HEADER_END);
    if (end < 0) {
      bytes = bytes.subarray(-MAX_HEADER_BYTES);
      return false;
    }
    const stated = Number(/Content-Length: *(\d+) *\r$/im.exec(cut(end + HEADER_END.length))?.[1]);
    if (stated <= MAX_BODY_BYTES) length = stated;
    else refuse(`A message needs a Content-Length header of at most ${MAX_BODY_BYTES} bytes.`);
    return true;
  }

  function readBody(count: number): boolean {
    if (bytes.length < count) return false;
    length = undefined;
    let message: unknown;
    try {
      message = JSON.parse(cut(count));
    } catch (error) {
      refuse(`The message is not JSON: ${(error as Error).message}`);
      return true;
    }
    take(message);
    return true;
  }

  return (chunk) => {
    bytes = Buffer.concat([bytes, chunk]);
    while (length === undefined ? readHeader() : readBody(length));
  };
}
