// Checks on numbers that the declared types cannot say.

export function finite(name: string, value: number): number {
  if (!Number.isFinite(value)) throw new RangeError(`${name} expected a finite number, got ${value}`);
  return value;
}

export function notNegative(name: string, value: number): number {
  if (finite(name, value) < 0) throw new RangeError(`${name} expected a number from 0 up, got ${value}`);
  return value;
}

export function positive(name: string, value: number): number {
  if (finite(name, value) <= 0) throw new RangeError(`${name} expected a number above 0, got ${value}`);
  return value;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}
