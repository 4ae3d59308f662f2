// Checks what a client sends before anything acts on it.

/** `name` is for the error. */
export type Reader<T> = (value: unknown, name: string) => T;
type Read<Shape> = { [Key in keyof Shape]: Shape[Key] extends Reader<infer T> ? T : never };

function reader<T>(wanted: string, check: (value: unknown) => boolean): Reader<T> {
  return (value, name) => {
    if (check(value)) return value as T;
    const found = value === undefined ? "it is missing" : `it is ${JSON.stringify(value).slice(0, 80)}`;
    throw new TypeError(`"${name}" must be ${wanted}, and ${found}.`);
  };
}

export const text = reader<string>("a string", (value) => typeof value === "string");
export const flag = reader<boolean>("true or false", (value) => typeof value === "boolean");
const array = reader<unknown[]>("a list", Array.isArray);
const object = reader<Record<string, unknown>>(
  "an object",
  (value) => typeof value === "object" && value !== null && !Array.isArray(value),
);

export function whole(min = 0, max = Number.MAX_SAFE_INTEGER): Reader<number> {
  const range = max === Number.MAX_SAFE_INTEGER ? `from ${min} up` : `from ${min} to ${max}`;
  return reader(
    `a whole number ${range}`,
    (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
  );
}

/** Some clients send null for what they leave out. */
export function optional<T>(read: Reader<T>): Reader<T | undefined> {
  return (value, name) => (value === undefined || value === null ? undefined : read(value, name));
}

export function listOf<T>(read: Reader<T>): Reader<T[]> {
  return (value, name) => array(value, name).map((item, index) => read(item, `${name}[${index}]`));
}

/** Other fields are ignored, since editors add their own. */
export function fields<Shape extends Record<string, Reader<unknown>>>(shape: Shape): Reader<Read<Shape>> {
  return (value, name) => {
    const given = object(value, name || "arguments");
    const entries = Object.entries(shape).map(([key, read]) => [key, read(given[key], name ? `${name}.${key}` : key)]);
    return Object.fromEntries(entries);
  };
}
