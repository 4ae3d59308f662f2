// What a reader says of a file that it cannot finish.

export function damagedFile(format: string, why: string): Error {
  return new Error(`this ${format} file is damaged (${why}). Export it again.`);
}
