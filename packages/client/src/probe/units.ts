/** Such as `512 bytes`, `7.9 KiB` or `64 MiB`. `round` is how the last digit is found. */
export function formatBytes(bytes: number, round: (value: number) => number = Math.round): string {
  if (bytes < 1024) return `${bytes} bytes`;
  const [unit, size] = bytes < 1024 ** 2 ? ["KiB", bytes / 1024] : ["MiB", bytes / 1024 ** 2];
  return `${size < 100 ? round(size * 10) / 10 : round(size)} ${unit}`;
}

/** To a tenth. */
export function toSeconds(ms: number): number {
  return Math.round(ms / 100) / 10;
}

/** `a`, `a and b`, or `a, b and c`. */
export function listed(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
}
