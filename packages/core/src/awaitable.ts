/** A value that may be ready now. Most requests never have to wait, and promises would be much of their cost. */
export type Awaitable<T> = T | Promise<T>;

/** Goes on with a value: at once if it is there, and else when it comes. */
export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}
