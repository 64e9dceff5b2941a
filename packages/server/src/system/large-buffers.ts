// On Node and Deno, over a third of what a large echo costs goes into getting memory and giving it back. Two
// buffers that are never written to, and so take no memory, stop that. In return, a busy server keeps about
// 30 MB more. Bun has another collector and another allocator.

const MIB = 2 ** 20;
const ballast: ArrayBuffer[] = [];

/** Tunes the whole process, so it is not for a server that runs inside another program. */
export function prepareForLargeBuffers(): void {
  // glibc returns free memory to the kernel once it has twice the largest block that was ever freed, counting
  // blocks below 32 MiB. Each page must then be faulted in again. Node 20 has no `transfer`, and frees it later.
  (new ArrayBuffer(31 * MIB) as { transfer?(size: number): unknown }).transfer?.(0);
  // V8 collects its whole heap when its memory has grown by a factor. A larger base makes that rarer.
  ballast.push(new ArrayBuffer(32 * MIB));
}
