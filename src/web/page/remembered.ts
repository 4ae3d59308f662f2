// Choices that outlive the page. A browser may refuse storage, and then they do not.

const PREFIX = "trestle.v1.";

export function recall<Value>(name: string, fallback: Value): Value {
  try {
    const value = JSON.parse(localStorage.getItem(PREFIX + name) ?? "");
    return value?.constructor === fallback?.constructor ? value : fallback;
  } catch {
    return fallback;
  }
}

export function remember(name: string, value: unknown): void {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
  } catch {}
}
