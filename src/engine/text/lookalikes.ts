// The plainer character that stands in for one that a font lacks.

const ALIKE = {
  "'": "‘’ʻʼ′",
  '"': "“”″",
  "-": "‐‑‒–—―−",
  " ": "\u00a0\u2002\u2004\u2005\u2006\u2008",
};

export const LOOKALIKES: ReadonlyMap<number, string> = new Map(
  Object.entries(ALIKE).flatMap(([plain, others]) => [...others].map((other) => [other.charCodeAt(0), plain])),
);
