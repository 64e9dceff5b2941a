/** Lets requests wait for a bin to change. */
export class Changes {
  private readonly waiters = new Map<string, Set<() => void>>();

  /** Calls back at each change, until the returned function is called. */
  watch(id: string, wake: () => void): () => void {
    const waiters = this.waiters.get(id) ?? new Set();
    this.waiters.set(id, waiters.add(wake));
    return () => {
      if (waiters.delete(wake) && waiters.size === 0) this.waiters.delete(id);
    };
  }

  /** Wakes those who watch one bin, or everyone. */
  announce(id?: string): void {
    const groups = id === undefined ? [...this.waiters.values()] : [this.waiters.get(id) ?? []];
    for (const waiters of groups) for (const wake of waiters) wake();
  }
}
